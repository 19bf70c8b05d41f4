// Manifest XML. Text goes in unescaped, so that a test can also write it wrongly.

/** A whole file. Each entry takes one line, and the first is on line 2. */
export const manifest = (...entries) => ['<TurnkeyManifest>', ...entries, '</TurnkeyManifest>', ''].join('\n');

export function element(name, text, attributes = {}) {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${value}"`);
  return `<${name}${pairs.join('')}>${text}</${name}>`;
}

/** A FileSource with an element for each field that is not null, followed by any `more` elements. */
export function entry(fields, ...more) {
  const all = Object.entries({ Platform: 'Android', Version: 'r27c', Source: '$(Share)/sdk.zip', ...fields });
  const children = all.filter(([, text]) => text !== null).map(([name, text]) => element(name, text));
  return element('FileSource', [...children, ...more].join(''));
}

/** A FileSource with one package for each match of `pattern`, which captures $[Ver] below share/. */
export function expansion(pattern, fields) {
  return entry({ Version: '$(Ver)', Source: `fileexpansion:$(Share)/${pattern}`, ...fields });
}

export function setting(name, value, attributes) {
  return element('SavedSetting', element('Variable', name) + element('Value', value), attributes);
}

export function includes(...locations) {
  return element('AdditionalManifests', locations.map((location) => element('Manifest', location)).join(''));
}
