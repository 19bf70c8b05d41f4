import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { buildGraph, exists, steps } from '../support/index.js';
import { batch, recorder, windowsStudio } from './machine.js';

test("a Spawn's Arguments reach an .exe as written, and a .bat whole with none run", async (t) => {
  const box = await windowsStudio(t);
  const spawn = (exe, line, folder) =>
    `<Spawn Exe="${exe}" Arguments="${line.replaceAll('"', '&quot;')}" Environment="TURNKEY_INSTALL_DIR=D:\\${folder}"/>`;
  const tasks = [
    // Splitting and quoting again would join what is between the single quotes.
    spawn('record', `-a="b c" 'd e' %PATH%`, 'exe'),
    spawn('Tool.bat', '-a="b c" "x&amp;mkdir D:\\ran" a|b', 'bat'),
  ];
  box.write({
    'ue/Build.xml': buildGraph(steps({ A: tasks.join('') })),
    'ue/record.exe': await recorder(box),
    'ue/Tool.bat': batch('record.exe %*'),
    'exe/': '',
    'bat/': '',
  });
  await box.ok('graph', '-Script=Build.xml', '-Target=A');
  const recorded = (folder) => fs.readFileSync(box.path(folder, 'arguments.txt'), 'utf16le').split('\n').slice(0, -1);
  assert.deepEqual(recorded('exe'), ['-a=b c', "'d", "e'", '%PATH%']);
  assert.deepEqual(recorded('bat'), ['-a=b c', 'x&mkdir D:\\ran', 'a|b']);
  assert.ok(!exists(box.path('ran')));
});
