"""The small numbers that several modules share. One that a single module needs is named there."""

# Two places nearer than this part of the size at hand differ only by rounding.
SAME_PLACE = 1e-9
# Added to a divisor that may be zero, so that 0/0 gives 0. It changes no other quotient.
TINY = 1e-300
# Zero in any unit; yet, unlike with `TINY`, a quotient by it can still be squared.
NEGLIGIBLE = 1e-100
