// kitctl, a console maker's tool. A kit is a folder, and firmware is a file whose first line is its version.
import fs from 'node:fs';
import { callsOf, quoted, standIn } from './tools.js';

const KITCTL = `
if [ "$1" = list ]; then
  echo 'Connected kits:'
  for kit in *; do
    [ -d "$kit" ] || continue
    read -r type < "$kit/type"; read -r version < "$kit/version"
    printf '%s  %s  %s\\n' "$kit" "$type" "$version"
  done
  exit
fi
[ -d "$2" ] || { echo "no kit is called $2" >&2; exit 1; }
[ "$1" = flash ] || exit 0
image=$3
[ -d "$image" ] && image=$image/system.fw
printf 'Writing 50%%\\r'
while [ -e "$2/held" ]; do sleep 0.05; done
[ -e "$2/faulty" ] && { echo 'E42: flash memory is worn out' >&2; exit 1; }
cp "$image" "$2/firmware"
[ -e "$2/stubborn" ] || head -n 1 "$image" > "$2/version"
echo 'Writing 100%'
`;

/**
 * Puts kitctl on PATH. `kits` maps each id to its `type` and `version`, and perhaps to `faulty` (its flash fails),
 * `stubborn` (it keeps its version) or `held` (its flash stops halfway until `release`).
 */
export function connectConsoles(box, kits) {
  box.write({ 'consoles/': '' });
  for (const [id, facts] of Object.entries(kits))
    for (const [name, value] of Object.entries(facts)) box.write({ [`consoles/${id}/${name}`]: `${value}\n` });
  standIn(box, 'kitctl', `cd ${quoted(box.path('consoles'))}${KITCTL}`);
  return {
    calls: (command) => callsOf(box, 'kitctl').filter(([first]) => first === command),
    firmwareOf: (id) => box.read(`consoles/${id}/firmware`),
    release: (id) => fs.rmSync(box.path(`consoles/${id}/held`)),
  };
}
