// Drive's search language, with its surprises: names ignore case, and `contains` means "starts with".
import { Refusal } from './errors.js';

const TOKEN = /\s*('(?:[^'\\]|\\['\\])*'|!=|[=()]|\w+)\s*/y;

/** Returns { test, parents }: a test of an item, and the folders that the query names. */
export function parseQuery(text) {
  const tokens = tokenize(text);
  const parents = [];
  const take = (word) => tokens[0] === word && tokens.shift();
  const need = (word) => take(word) || invalid();
  const string = () => (tokens[0]?.startsWith("'") ? tokens.shift().slice(1, -1).replace(/\\(.)/g, '$1') : invalid());

  const joined = (word, method, part) => () => {
    const tests = [part()];
    while (take(word)) tests.push(part());
    return (item) => tests[method]((test) => test(item));
  };
  const any = joined('or', 'some', joined('and', 'every', term));

  function term() {
    if (take('not')) return negate(term());
    if (take('(')) {
      const inner = any();
      need(')');
      return inner;
    }
    if (!tokens[0]?.startsWith("'")) return comparison(...tokens.splice(0, 2));

    const id = string();
    need('in');
    need('parents');
    parents.push(id);
    return (item) => item.parents.includes(id);
  }

  function comparison(field, operator) {
    if (operator === '!=') return negate(comparison(field, '='));
    if (field === 'trashed' && operator === '=') {
      const wanted = (take('true') || need('false')) === 'true';
      return (item) => item.trashed === wanted;
    }
    if (!['name', 'mimeType'].includes(field) || !['=', 'contains'].includes(operator)) invalid();
    const wanted = string().toLowerCase();
    if (operator === '=') return (item) => item[field].toLowerCase() === wanted;
    return (item) => item[field].toLowerCase().startsWith(wanted);
  }

  const test = tokens.length > 0 ? any() : () => true;
  if (tokens.length > 0) invalid();
  return { test, parents };
}

function tokenize(text) {
  const tokens = [];
  TOKEN.lastIndex = 0;
  while (TOKEN.lastIndex < text.length) tokens.push((TOKEN.exec(text) ?? invalid())[1]);
  return tokens;
}

const negate = (test) => (item) => !test(item);

function invalid() {
  throw new Refusal('invalid');
}
