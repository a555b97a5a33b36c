// What the browser keeps: unsaved work by its file's key, and which design was open last.

const DRAFT = "linkstat ";
const LAST = "linkstat-last ";

// A browser may refuse its storage altogether, so even naming it belongs inside the `try`.
function read(storage, key) {
  try {
    return JSON.parse(window[storage].getItem(key));
  } catch {
    return null;
  }
}

// Null removes the entry. Returns whether the browser did as it was asked.
function write(storage, key, value) {
  try {
    if (value === null) window[storage].removeItem(key);
    else window[storage].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export const newKey = () => `new ${crypto.randomUUID()}`;
export const draftOf = (key) => read("localStorage", DRAFT + key);
export const dropDraft = (key) => write("localStorage", DRAFT + key, null);

export function keepDraft({ key, name, example, version }, data) {
  return write("localStorage", DRAFT + key, { data, name, example, version, time: Date.now() });
}

// The newest first.
export function drafts() {
  try {
    return Object.keys(localStorage)
      .filter((entry) => entry.startsWith(DRAFT))
      .map((entry) => entry.slice(DRAFT.length))
      .map((key) => ({ ...draftOf(key), key }))
      .filter((draft) => draft.data)
      .sort((one, other) => (other.time ?? 0) - (one.time ?? 0));
  } catch {
    return [];
  }
}

// The address holds the token, so a tab's own entry ends with the server. `startKey` stands for the command.
export const lastInTab = () => read("sessionStorage", LAST + location.pathname);
export const lastAfter = (startKey) => read("localStorage", LAST + startKey);

export function keepAsLast(startKey, { key, name, example }) {
  write("sessionStorage", LAST + location.pathname, { key, name, example });
  write("localStorage", LAST + startKey, { key, name, example });
}
