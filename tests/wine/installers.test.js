import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { assertFields, element, entry, exists, read, tool, zipBytes } from '../support/index.js';
import { batch, recorder, windowsStudio } from './machine.js';

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
const kit = (...more) => entry({ Platform: 'Kit', Version: '1.0.0' }, ...more);
const running = (program, line) => kit(element('Installer', program, { Arguments: escaped(line) }));
const recorded = (folder) => fs.readFileSync(`${folder}/arguments.txt`, 'utf16le').split('\n').slice(0, -1);
const COPY = 'copy payload.txt "%TURNKEY_INSTALL_DIR%\\payload.txt"';

test('a .bat runs in its own folder, and what it leaves is the SDK', async (t) => {
  const box = await windowsStudio(t, kit());
  box.env.TURNKEY_HOME = 'D:\\R&D (new) é';
  const script = batch('echo Copying %TURNKEY_VERSION%', COPY);
  box.write({ 'share/sdk.zip': zipBytes({ 'Install.bat': script, 'payload.txt': 'payload' }) });
  const { path, log } = await box.install('Kit');
  assert.deepEqual(fs.readdirSync(box.local(path)), ['.turnkey', 'payload.txt']);
  assert.match(read(box.local(log)), /Copying 1\.0\.0/);
  assertFields(await box.verify('Kit'), { status: 'valid', installed: { path } });
});

test('awkward arguments reach a .cmd whole, and none is run', async (t) => {
  const words = ['a b', 'x&mkdir D:\\ran', 'a|b', '<in>', '(1;2,3=4)', 'é!', '', '/S'];
  const box = await windowsStudio(t, running('Kit.cmd', words.map((word) => `"${word}"`).join(' ')));
  box.write({ 'share/sdk.zip': zipBytes({ 'Kit.cmd': batch('record.exe %*'), 'record.exe': await recorder(box) }) });
  assert.deepEqual(recorded(box.local((await box.install('Kit')).path)), words);
  assert.ok(!exists(box.path('ran')));
});

test('awkward arguments reach an .exe whole', async (t) => {
  const words = ['a b', 'say "hi"', 'C:\\a b\\', '%PATH%', 'a^b&c', '', '日本'];
  const box = await windowsStudio(t, running('Setup.exe', words.map((word) => `'${word}'`).join(' ')));
  box.write({ 'share/sdk.zip': zipBytes({ 'Setup.exe': await recorder(box) }) });
  assert.deepEqual(recorded(box.local((await box.install('Kit')).path)), words);
});

test('an .msi takes a property that holds spaces', async (t) => {
  const box = await windowsStudio(t, running('Kit.msi', '/qn KITDIR="$(TURNKEY_INSTALL_DIR)\\my tools"'));
  box.write({ 'cwd/payload.txt': 'payload' });
  await tool('wixl', ['-o', 'Kit.msi', new URL('kit.xml', import.meta.url).pathname], { cwd: box.cwd });
  box.write({ 'share/sdk.zip': zipBytes({ 'Kit.msi': fs.readFileSync(box.path('cwd/Kit.msi')) }) });
  assert.equal(read(box.local((await box.install('Kit')).path), 'my tools/payload.txt'), 'payload');
});

test('an installer runs in a folder whose path is beyond 260 characters', async (t) => {
  const box = await windowsStudio(t, kit());
  box.env.TURNKEY_HOME = `D:\\${`${'a long folder name '.repeat(3)}x\\`.repeat(5)}turnkey`;
  box.write({ 'share/sdk.zip': zipBytes({ 'Install.bat': batch(COPY), 'payload.txt': 'payload' }) });
  assert.equal(read(box.local((await box.install('Kit')).path), 'payload.txt'), 'payload');
});

test('exit codes tell a restart from a refusal and a failure', async (t) => {
  const box = await windowsStudio(t, kit());
  const exiting = (code) => box.write({ 'share/sdk.zip': zipBytes({ 'Install.bat': batch(`exit /b ${code}`) }) });
  for (const [code, expected] of [
    [1223, 'installer-declined'],
    [1602, 'installer-declined'],
    [1603, 'installer-failed'],
  ]) {
    exiting(code);
    assert.equal((await box.fails('install', 'Kit')).code, expected);
  }
  exiting(3010);
  const { diagnostics } = await box.ok('install', 'Kit');
  assert.match(diagnostics.map(({ code }) => code).join(), /restart-needed/);
});
