// `npm run screenshots`: walks the sample studio in the real window, and saves each page. Needs Linux.
//   node scripts/screenshots.js [--into docs/screenshots] [--size 1120x740] [--all] [--no-build]
// --all adds the pages that show the temporary folder's path, which have no place in the manual.
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { build, root } from './commands.js';
import { setup } from './setup.js';

const { values: options } = parseArgs({
  options: {
    into: { type: 'string', default: path.join(root, 'docs/screenshots') },
    size: { type: 'string', default: '1120x740' },
    all: { type: 'boolean', default: false },
    'no-build': { type: 'boolean', default: false },
  },
});
if (!options['no-build']) {
  setup('test');
  build();
}

// These need the packages that `setup` installs.
const { sandbox } = await import('../tests/support/index.js');
const { card, device, graphNode, row } = await import('../tests/window/app.js');
const { resize } = await import('../tests/window/desktop.js');
const { openApp } = await import('../tests/window/harness.js');

const TRANSITION_MS = 250;

const cleanUps = [];
const scope = { after: (step) => cleanUps.push(step) };
try {
  const app = await openApp(scope, sandbox(scope));
  mkdirSync(options.into, { recursive: true });
  const save = async (name, selector, words) => {
    await app.sees(selector, words);
    await sleep(TRANSITION_MS);
    await app.browser.saveScreenshot(path.join(options.into, `${name}.png`));
  };

  await app.sees('h1', /No Unreal Engine/);
  await resize(app, ...options.size.split('x').map(Number));
  await save('welcome', 'h1', /No Unreal Engine/);
  await app.press('Try the sample studio');
  await app.sees('nav', /Devices\s+3/);
  await save('platforms', row('Android'), /Install/);
  await app.press('Set up all');
  await save('set-up-all', 'dialog', /free/);
  await app.answer('Install');
  await app.sees(row('SampleKit'), /Ready/);
  await app.press('Library');
  await app.sees(card('Asset packs'), /Not fetched/);
  await save('library', card('SampleKit SDKs'), /Active/);

  await app.press('Devices');
  await app.sees(device('SIM-1'), /Update/);
  await app.tick('Select Desk kit');
  await app.tick('Select QA kit');
  await app.tick('Erase user data');
  await app.press('Flash 2 devices');
  await save('flash', 'dialog', /Erase all/);
  await app.tick('Erase all');
  await app.answer('Erase and flash');
  await save('devices', device('SIM-2'), /[357]0%/);
  await app.press('Activity');
  await save('activity', card('Finished'), /Installed/);
  await app.press('Settings');
  await app.press('Dark');
  if (options.all) {
    await save('settings', card('Variables'), /EngineDir/);
    await app.press('Sources');
    await save('sources', card('Manifests'), /Read/);
    await app.press('Platforms');
    await save('installed', row('Android'), /Ready/);
  }
  await app.press('Devices');
  await save('devices-dark', device('SIM-2'), /Ready.*Flashed/s);

  await app.press('Settings');
  await app.press('Light');
  await app.press('Devices');
  await app.tick('Select all');
  await app.press('Install build on the selected devices');
  await save('install-build', 'dialog', /Install on 3 devices/);
  await app.answer('Cancel');
  await app.press('Graphs');
  await app.press('Open the sample script');
  await app.press('Run');
  await app.sees(card('Run'), /Succeeded/);
  await app.click(graphNode('Check Content'));
  await save('graphs', card('Selected node'), /Check Content/);
} finally {
  for (const step of cleanUps) await step();
}
