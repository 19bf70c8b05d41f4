// Depot syntax: escapes, wildcards and revision specifiers.
const hex = (character) => character.charCodeAt(0).toString(16).toUpperCase();

export const escapeName = (name) => name.replace(/[%@#*]/g, (character) => `%${hex(character)}`);
export const unescapeName = (name) => name.replace(/%(25|40|23|2A)/gi, (_, code) => String.fromCharCode(`0x${code}`));

/** Splits "//depot/a@12" into its path and "@12". */
export function splitRevision(argument) {
  const at = argument.search(/[@#]/);
  return at < 0 ? [argument, ''] : [argument.slice(0, at), argument.slice(at)];
}

/** A pattern that captures what each wildcard matches. */
export function wildcards(path, ignoreCase) {
  const source = path.replace(/\.\.\.|\*|%%\d|[^\w/]/g, (part) => {
    if (part === '...') return '(.*)';
    return part === '*' || part.length === 3 ? '([^/]*)' : `\\u${hex(part).padStart(4, '0')}`;
  });
  return new RegExp(`^${source}$`, ignoreCase ? 'i' : '');
}
