// The core words its advice for the command line. Each row says where the window has the same thing.
const REWORDINGS: [RegExp, string][] = [
  [/read it, then pass `--yes` to agree/, 'try again, then read and accept it'],
  [/`turnkey install [^`]*`/g, 'choosing a package on the Platforms page'],
  [/`turnkey list` shows what is on offer, and `turnkey check`/, 'the Sources page shows'],
  [/`turnkey devices --json`|`turnkey devices`/, 'the Devices page'],
  [/(?:with|run) `turnkey settings set (\S+) VALUE`/, 'on the Settings page'],
  [/run `turnkey settings set (\S+) (\S+)`/, 'set `$1` to `$2` on the Settings page'],
  [/`turnkey settings` lists the variables/, 'use letters, digits and `_`, and no built-in variable’s name'],
  [/,? or run `turnkey login \w+`/, ''],
  [/run `turnkey login google` again/, 'sign in again'],
  [/run `turnkey login perforce --trust [^`]*`/, 'trust it on the Sources page'],
  [/ \(`--engine PATH`\)/, ''],
  [/name one with `--engine PATH`.*/, 'choose one in the toolbar'],
  [/choose one with `--engine`.*/, 'choose one in the toolbar'],
  [/pass `--yes` to replace/, 'try again and agree to replace'],
  [/install with `--no-activate`.*/, 'check that your account may change its own variables, then try again'],
  [/, or install with `--force`/, ', then try again'],
  [/; `turnkey exec` then gives each engine its own/, ''],
  [/`turnkey repair`/, '“Repair” on the Library page'],
  [/`turnkey installed` lists the library/, 'the Library page lists what is installed'],
  [/`turnkey lock` writes one.*/, '“Lock” on the Library page writes one'],
  [/run `turnkey lock`/, 'lock'],
  [/`-ListOnly` shows what it has/, 'choose another on the Graphs page'],
  [/, as `-InstallSdks` does/, ' on the Platforms page'],
  [/run that node first; on a farm.*/, 'run again with “Resume” turned off'],
  [/pass `-CleanNode=[^`]*`/, 'turn “Resume” off'],
  [/pass `--allow-downgrade`/, 'try again with “Allow a downgrade” ticked'],
  [/name a file, or one that `turnkey list --type Build` shows/, 'choose another build, or a file or folder'],
  [/name one, or give `--project`/, 'choose one from the list of builds'],
  [/name an \.apks file or a project, or pass `--project`/, 'choose an .apks file, or open a project'],
  [/choose one with `--project`/, 'open one in the toolbar'],
  [/it is only imitated; set it back/, 'it is only imitated; turn that off on the “Asset packs” card'],
  [/`--wipe`/, '“Erase user data”'],
];

export function forWindow(text: string): string {
  return REWORDINGS.reduce((reworded, [pattern, words]) => reworded.replace(pattern, words), text);
}
