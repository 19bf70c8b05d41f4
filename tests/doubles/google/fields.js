// The `fields` parameter: an answer holds what was asked for and nothing else, not even nextPageToken.
import { Refusal } from './errors.js';

const KNOWN = new Set(
  `* kind nextPageToken incompleteSearch files drives id name mimeType size md5Checksum sha256Checksum modifiedTime
   parents driveId trashed resourceKey shortcutDetails targetId targetMimeType targetResourceKey
   user displayName emailAddress`.split(/\s+/),
);

export function selectFields(value, fields) {
  const tokens = fields.match(/[^\s,()/]+|[,()/]/g) ?? [];
  const selection = list(tokens);
  if (tokens.length > 0) throw new Refusal('invalidParameter');
  return select(value, selection);
}

function list(tokens, selection = {}) {
  do field(tokens, selection);
  while (take(tokens, ','));
  return selection;
}

function field(tokens, selection) {
  const name = tokens.shift();
  if (!KNOWN.has(name)) throw new Refusal('invalidParameter', `Invalid field selection ${name}`);
  const inner = (selection[name] ??= {});
  if (take(tokens, '/')) field(tokens, inner);
  else if (!take(tokens, '(')) inner['*'] = {};
  else if (list(tokens, inner) && !take(tokens, ')')) throw new Refusal('invalidParameter');
}

const take = (tokens, word) => tokens[0] === word && tokens.shift();

function select(value, selection) {
  if (value === undefined || '*' in selection) return value;
  if (Array.isArray(value)) return value.map((item) => select(item, selection));
  return Object.fromEntries(Object.entries(selection).map(([name, inner]) => [name, select(value[name], inner)]));
}
