import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFields, sandbox } from '../support/index.js';

test("bash completes a command and a command's option", async (t) => {
  const box = sandbox(t);
  box.write({ 'cwd/completions': (await box.run('completions', 'bash')).stdout });
  const press = 'COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _turnkey "$1" "${@: -1}" "${@: -2:1}"';
  const complete = async (line) => {
    const command = `. ./completions; ${press}; echo "\${COMPREPLY[@]}"`;
    return (await box.start('bash', ['-c', command, 'bash', ...line.split(' ')]).done).stdout;
  };
  assert.equal(await complete('turnkey doc'), 'doctor\n');
  assert.equal(await complete('turnkey install --too'), '--tools\n');
});

test('the other shells get their own syntax, and an unknown one is wrong usage', async (t) => {
  const box = sandbox(t);
  for (const [shell, stdout] of [
    ['zsh', /^#compdef turnkey[^]*doctor/],
    ['fish', /^complete -c turnkey .*doctor/m],
    ['PowerShell', /Register-ArgumentCompleter[^]*doctor/],
  ])
    assertFields(await box.run('completions', shell), { status: 0, stdout });
  assertFields(await box.run('completions', 'cmd'), { status: 2, stderr: /bash/ });
});
