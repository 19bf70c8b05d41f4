// Google's sdkmanager, with the habits that make it hard to drive: it wants a JDK, asks about a licence on standard
// input, redraws a bar with carriage returns, exits 0 after skipping a package, and trusts any package that it lists.
import fs from 'node:fs';
import { callsOf, quoted, standIn } from './tools.js';

export const LICENCE_TEXT = '1.1 You may use this stand-in to test a program, and for nothing else.';

const SDKMANAGER = String.raw`
PATH=/usr/bin:/bin
[ -x "$JAVA_HOME/bin/java" ] || { echo "ERROR: JAVA_HOME is not set and no 'java' command could be found."; exit 1; }
grep -q 'JAVA_VERSION="\(1[7-9]\|[2-9].\)' "$JAVA_HOME/release" || { echo 'UnsupportedClassVersionError' >&2; exit 1; }
case $1 in
  --sdk_root=*) sdk=$(printf %s "$1" | cut -d= -f2-); shift ;;
  *) echo 'Error: Could not determine SDK root.' >&2; exit 1 ;;
esac
bar() { printf '[=====        ] %s%% %s      \r' "$1" "$2"; }
folder() { printf '%s/%s' "$sdk" "$(echo "$1" | tr ';' /)"; }
printf 'Loading package information...      \r'
bar 25 'Fetch remote repository...'
if [ "$1" = --uninstall ]; then rm -r "$(folder "$2")"; exit; fi
for package; do
  if [ ! -s "$sdk/licenses/android-sdk-license" ]; then
    printf 'License android-sdk-license:\n-----------\nTerms and Conditions\n\n%s\n-----------\n' "$terms"
    printf 'Accept? (y/N): '
    read -r answer
    if [ "$answer" != y ]; then
      printf 'Skipping following packages as the license is not accepted:\n%s\n' "$package"
      continue
    fi
    mkdir -p "$sdk/licenses"
    printf '\n0123456789abcdef' > "$sdk/licenses/android-sdk-license"
  fi
  to=$(folder "$package")
  [ -f "$to/package.xml" ] && continue
  mkdir -p "$to/.installer"
  bar 50 "Downloading $package..."
  if [ -e "$faults/$package" ]; then
    echo "Warning: An error occurred while preparing SDK package $package: Connection reset." >&2
    exit "$(cat "$faults/$package")"
  fi
  case $package in
    ndk\;*)
      mkdir -p "$to/toolchains/llvm/bin"
      echo "Pkg.Revision = $(basename "$to")" > "$to/source.properties" ;;
  esac
  echo "<localPackage path=\"$package\"/>" > "$to/package.xml"
  rmdir "$to/.installer"
  bar 100 'Unzipping...'
done
echo
`;

/** `tree` is the content of Google's zip. The program in it works wherever it is unpacked. */
export function sdkManager(box) {
  const faults = box.path('tools/sdkmanager-faults');
  fs.mkdirSync(faults);
  // Not under its own name, which would put it on PATH.
  const program = standIn(box, 'google-sdk', `faults=${quoted(faults)} terms=${quoted(LICENCE_TEXT)}${SDKMANAGER}`);
  return {
    tree: {
      'cmdline-tools/bin/sdkmanager': { content: `#!/bin/sh\nexec ${quoted(program)} "$@"\n`, mode: 0o755 },
      'cmdline-tools/source.properties': 'Pkg.Revision=12.0\n',
    },
    /** The packages asked for since the last call. */
    asked() {
      const packages = callsOf(box, 'google-sdk').flatMap((words) => words.filter((word) => !word.startsWith('--')));
      fs.rmSync(box.path('tools/logs/google-sdk'), { force: true });
      return packages;
    },
    fail: (name, status = 1) => fs.writeFileSync(`${faults}/${name}`, String(status)),
    mend: (name) => fs.rmSync(`${faults}/${name}`),
  };
}
