"""Numbers that keep their dimension, and what a number without a unit means beside them."""

import math
from dataclasses import dataclass, replace

from linkstat.errors import InputError
from linkstat.units import ANGLE, GRAVITY, PURE, Powers, kind_of, root_of, without_noise

# A bare pressure, turning speed, turning acceleration or inertia is not in the file's length and force.
_OWN_UNITS: dict[Powers, str] = {
    (-1, 1, -2, 0): "bar",
    (0, 0, -1, 1): "rpm",
    (0, 0, -2, 1): "rad/s^2",
    (2, 1, 0, 0): "kg*m^2",
}
# So that the cube root of a volume, cubed, is a volume again.
_POWER_DECIMALS = 9


class DimensionError(InputError):
    """Quantities of different kinds meet."""


@dataclass(frozen=True)
class Amount:
    """A value in SI, and what went into it."""

    value: float
    powers: Powers = PURE
    # How many of its factors and divisors are parameters without a unit. Each may stand for a length, force or angle.
    bare_factors: float = 0
    bare_divisors: float = 0
    # Whether a mass in it may yet count as a weight.
    has_mass: bool = False
    # These two betray a writer who thinks in radians.
    from_radians: bool = False
    power_of_pi: float = 0

    @classmethod
    def of(cls, number: float, unit: str) -> "Amount":
        worth, powers = root_of(unit)
        _, mass, second, _ = powers
        return cls(number * worth, powers, has_mass=mass != 0 and second == 0)

    @property
    def has_bare(self) -> bool:
        return self.bare_factors > 0 or self.bare_divisors > 0

    def times(self, other: "Amount") -> "Amount":
        powers = tuple(own + others for own, others in zip(self.powers, other.powers, strict=True))
        power_of_pi = self.power_of_pi + other.power_of_pi
        return Amount(
            self.value * other.value,
            powers,
            bare_factors=self.bare_factors + other.bare_factors,
            bare_divisors=self.bare_divisors + other.bare_divisors,
            has_mass=(self.has_mass or other.has_mass) and not _is_static(powers),
            from_radians=(self.from_radians or other.from_radians) and power_of_pi >= 0,
            power_of_pi=power_of_pi,
        )

    def over(self, other: "Amount") -> "Amount":
        quotient = self.times(replace(other, value=1.0).to_the(-1))
        from_radians = quotient.from_radians and not other.from_radians
        return replace(quotient, value=self.value / other.value, from_radians=from_radians)

    def to_the(self, power: float) -> "Amount":
        factors, divisors = self.bare_factors, self.bare_divisors
        if power < 0:
            factors, divisors = divisors, factors
        return Amount(
            math.pow(self.value, power),
            tuple(round(each * power, _POWER_DECIMALS) for each in self.powers),
            bare_factors=factors * abs(power),
            bare_divisors=divisors * abs(power),
            has_mass=self.has_mass,
            power_of_pi=self.power_of_pi * power,
        )

    def weighed(self) -> "Amount":
        """With each mass in it as its weight."""
        if not self.has_mass:
            return self
        metre, mass, second, radian = self.powers
        masses = mass + second / 2
        powers = (metre + masses, mass, -2 * mass, radian)
        return replace(self, value=self.value * GRAVITY**masses, powers=powers, has_mass=False)

    def as_angle(self) -> "Amount":
        """What radians() has made is an angle still."""
        if self.from_radians and self.powers == PURE:
            return Amount(self.value, ANGLE)
        return self


def _is_static(powers: Powers) -> bool:
    """Whether it is made of lengths, forces and angles alone."""
    _, mass, second, _ = powers
    return second == -2 * mass


def _kind(powers: Powers) -> str:
    kind = "pure number" if powers == PURE else kind_of(powers) or "quantity of another kind"
    return f"{'an' if kind == 'angle' else 'a'} {kind}"


@dataclass(frozen=True)
class BareUnits:
    """The units of bare numbers. Beside a mass, one may be a force in the file's unit or a mass in kg."""

    length: str
    force: str
    kg_beside_mass: bool

    def _factors(self, powers: Powers) -> dict[str, float]:
        metre, mass, second, radian = powers
        if mass and _is_static(powers):
            factors = {self.force: mass, self.length: metre - mass, "deg": radian}
        else:
            factors = {"kg": mass, self.length: metre, "s": second, "deg": radian}
        return {name: power for name, power in factors.items() if power}

    def unit(self, powers: Powers) -> str:
        """The one in which a bare number of this dimension is read."""
        if powers in _OWN_UNITS:
            return _OWN_UNITS[powers]
        return "*".join(name if power == 1 else f"{name}^{power:g}" for name, power in self._factors(powers).items())

    def _plain_worth(self, powers: Powers) -> float:
        return math.prod(root_of(name)[0] ** power for name, power in self._factors(powers).items())

    def worth(self, powers: Powers) -> float:
        """Of that unit, in SI."""
        return root_of(_OWN_UNITS[powers])[0] if powers in _OWN_UNITS else self._plain_worth(powers)

    def number(self, amount: Amount, wanted: Powers) -> float:
        """As a bare number of the wanted dimension."""
        if amount.powers == PURE:
            return amount.value
        for each in (amount, amount.weighed()):
            if each.powers == wanted:
                return without_noise(each.value / self.worth(wanted))
        number = self.completed(amount, wanted) if amount.has_bare else None
        if number is not None:
            return without_noise(number)
        if amount.weighed().powers == PURE and not amount.has_bare:
            return amount.weighed().value
        raise DimensionError(
            f"it is {_kind(amount.powers)}, but {_kind(wanted)} belongs here; check the parameters' units"
        )

    def completed(self, amount: Amount, wanted: Powers) -> float | None:
        """Parameters without a unit may supply what is missing: F*a is a moment, and h/a a ratio."""
        if wanted == PURE and amount.powers in _OWN_UNITS and amount.bare_factors + amount.bare_divisors == 1:
            return amount.value / self.worth(amount.powers)
        if amount.has_mass and _is_static(wanted):
            units = replace(self, force="kp") if self.kg_beside_mass else self
            number = units.completed(amount.weighed(), wanted)
            return None if number is None else number * units.worth(wanted) / self.worth(wanted)
        plain = amount.value / self._plain_worth(amount.powers)
        have, want = self._factors(amount.powers), self._factors(wanted)
        missing = {name: want.get(name, 0) - have.get(name, 0) for name in have | want}
        missing = {name: power for name, power in missing.items() if power}
        scale = self._plain_worth(wanted) / self.worth(wanted)
        if wanted == PURE or missing.keys().isdisjoint(have):
            return plain * scale
        lacks_area = missing == {self.length: 2} and not amount.bare_divisors
        can_complete = lacks_area or self._can_supply(amount, missing)
        can_cancel = self._can_supply(amount, {name: -power for name, power in have.items()})
        if can_complete and can_cancel and not math.isclose(scale, 1):
            return None  # it may be in bar already, or in N/mm²
        if can_complete:
            return plain * scale
        return plain if can_cancel else None

    def _can_supply(self, amount: Amount, missing: dict[str, float]) -> bool:
        above = sum(power for power in missing.values() if power > 0)
        below = -sum(power for power in missing.values() if power < 0)
        is_static = missing.keys() <= {self.length, self.force, "deg"}
        return is_static and above <= amount.bare_factors and below <= amount.bare_divisors

    def _as_bare(self, amount: Amount) -> Amount:
        """As if none of its parameters had a unit."""
        powers = self._factors(amount.powers).values()
        return Amount(
            amount.value / self._plain_worth(amount.powers),
            bare_factors=amount.bare_factors + sum(power for power in powers if power > 0),
            bare_divisors=amount.bare_divisors - sum(power for power in powers if power < 0),
        )

    def _weighed_where_needed(self, amounts: list[Amount]) -> list[Amount]:
        if len({each.powers for each in amounts}) == 1:
            return amounts
        only_masses = all(each.powers == PURE or (each.has_mass and each.powers[2] == 0) for each in amounts)
        if only_masses and self.kg_beside_mass:
            return amounts
        return [each.weighed() for each in amounts]

    def alike(self, *given: Amount) -> list[Amount]:
        """In one dimension: a bare number takes the file's unit, and a mass beside a force is its weight."""
        amounts = self._weighed_where_needed(list(given))
        if any(each.powers == ANGLE for each in amounts):
            amounts = [each.as_angle() for each in amounts]
        with_unit = [each for each in amounts if each.powers != PURE]
        certain = [each for each in with_unit if not each.has_bare]
        if clash := [each for each in certain if each.powers != certain[0].powers]:
            kinds = f"{_kind(certain[0].powers)} and {_kind(clash[0].powers)}"
            raise DimensionError(f"it joins {kinds}; check the parameters' units")
        dimensions = {each.powers for each in with_unit}
        if not certain and len(dimensions) > 1 and all(map(_is_static, dimensions)):
            amounts, with_unit = [self._as_bare(each) for each in amounts], []
        peers = certain or with_unit or amounts
        model = replace(
            peers[0],
            bare_factors=max(each.bare_factors for each in peers),
            bare_divisors=max(each.bare_divisors for each in peers),
            from_radians=any(each.from_radians for each in peers),
            power_of_pi=max((each.power_of_pi for each in amounts), key=abs),
        )
        if model.powers in _OWN_UNITS and len(peers) < len(amounts):
            # A term is read in bar, say, so the sum can no longer turn out to be a force.
            model = replace(model, bare_factors=0, bare_divisors=0)
        return [replace(model, value=self._in_si(each, model.powers)) for each in amounts]

    def _in_si(self, amount: Amount, powers: Powers) -> float:
        return amount.value if amount.powers == powers else self.number(amount, powers) * self.worth(powers)
