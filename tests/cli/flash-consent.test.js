import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertFields, consoleStudio, DEFINITION, DEFINITION_FILE } from '../support/index.js';

/** K1 runs FW2.5, between the two versions on offer. */
function oneKit(t) {
  const made = consoleStudio(t, { K1: { type: 'Dev', version: 'FW2.5' } });
  const wipe = 'flash-wipe = ["kitctl", "flash", "$(DeviceId)", "$(CopyOutputPath)", "--erase"]';
  made.box.write({ [DEFINITION_FILE]: DEFINITION + wipe });
  made.offer({ 'FW2.1': null, 'FW2.9': null });
  return made;
}

/** Flashes K1 at a terminal, answering each [question, key] in turn. */
async function converse(box, args, ...exchanges) {
  const flash = box.spawnOnTerminal('flash', 'DevKit@K1', ...args);
  for (const [question, key] of exchanges) {
    await flash.printed(question);
    flash.child.stdin.write(key);
  }
  return flash.done;
}

const [FLASH, ERASE, DOWNGRADE] = [/Flash DevKit@K1\?/, /Erase all user data on DevKit@K1\?/, /Downgrade DevKit@K1\?/];

test('without a terminal, each danger fails and names the flag that agrees to it', async (t) => {
  const { box, kitctl } = oneKit(t);
  for (const [args, hint] of [
    [[], /--yes/],
    [['--wipe'], /--yes/],
    [['--version', 'FW2.1', '--allow-downgrade'], /--yes/],
    [['--version', 'FW2.1', '--yes'], /--allow-downgrade/],
  ])
    assertFields(await box.fails('flash', 'DevKit@K1', ...args), {
      code: 'consent-needed',
      message: /DevKit@K1/,
      hint,
    });
  assert.deepEqual(kitctl.calls('flash'), []);

  await box.ok('flash', 'DevKit@K1', '--version', 'FW2.1', '--yes', '--allow-downgrade');
  assert.equal(kitctl.firmwareOf('K1'), 'FW2.1\n');
  await box.ok('flash', 'DevKit@K1', '--wipe', '--yes');
  assert.deepEqual(
    kitctl.calls('flash').map((call) => call.includes('--erase')),
    [false, true],
  );
});

test('--dry-run prints the plan, needs no consent and changes nothing', async (t) => {
  const { box, kitctl } = oneKit(t);
  const planned = { device: 'K1', version: 'FW2.9', outcome: 'planned', source: box.location('share/FW2.9.fw') };
  assertFields(await box.ok('flash', '--all', '--dry-run'), { changed: false, results: [planned] });
  const { stdout } = await box.run('flash', '--all', '--dry-run', '--yes', '--wipe', '--version', 'FW2.1');
  assert.match(stdout, /DevKit@K1.* from FW2\.5 DOWN to FW2\.1.*ERASING/);
  assert.deepEqual(kitctl.calls('flash'), []);
});

test('at a terminal the plan is shown first, and no to any question writes nothing', async (t) => {
  const { box, kitctl } = oneKit(t);
  const declined = await converse(box, [], [FLASH, 'n']);
  assert.match(declined.stdout, /DevKit@K1.* from FW2\.5 to FW2\.9.*keeping its user data[^]*Flash DevKit@K1\?/);
  for (const { status } of [
    declined,
    await converse(box, [], [FLASH, '\r']),
    await converse(box, ['--wipe'], [FLASH, 'y'], [ERASE, 'n']),
    await converse(box, ['--version', 'FW2.1'], [FLASH, 'y'], [DOWNGRADE, 'n']),
    await converse(box, ['--version', 'FW2.1', '--yes'], [DOWNGRADE, 'n']),
  ])
    assert.equal(status, 1);
  assert.deepEqual(kitctl.calls('flash'), []);
});

test('at a terminal, flashing, erasing and downgrading are three questions', async (t) => {
  const { box, kitctl } = oneKit(t);
  const { status } = await converse(
    box,
    ['--wipe', '--version', 'FW2.1'],
    [FLASH, 'y'],
    [ERASE, 'y'],
    [DOWNGRADE, 'y'],
  );
  assert.equal(status, 0);
  assertFields(kitctl.calls('flash'), [['flash', 'K1', /FW2\.1\.fw$/, '--erase']]);
});

test('a kit that changes while the question is open is not flashed', async (t) => {
  const { box, kitctl } = oneKit(t);
  const flash = box.spawnOnTerminal('flash', 'DevKit@K1');
  await flash.printed(FLASH);
  box.write({ 'consoles/K1/version': 'FW2.10\n' });
  flash.child.stdin.write('y');
  assertFields(await flash.done, { status: 1, stdout: /not as it was/ });
  assert.deepEqual(kitctl.calls('flash'), []);
});
