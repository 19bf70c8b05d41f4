// A Windows machine for one test: a sandbox that Wine shows as D:, and its share/ also as \\nas\sdks.
// The prefix is shared, so these files run one at a time, and each test starts by clearing the keys that tests write.
import fs from 'node:fs';
import path from 'node:path';
import { crossFolder, WINDOWS } from '../../scripts/cross.js';
import { MINGW, startWine, wineVariables } from '../../scripts/wine.js';
import { sandbox, tool } from '../support/index.js';

const exe = path.join(crossFolder, WINDOWS, 'debug', 'turnkey.exe');
const wine = wineVariables(process.env.TURNKEY_TEST_WINE ?? startWine());

export const USER_ENVIRONMENT = 'HKEY_CURRENT_USER\\Environment';
export const BUILDS = 'HKEY_CURRENT_USER\\SOFTWARE\\Epic Games\\Unreal Engine\\Builds';
export const KITS = 'HKEY_LOCAL_MACHINE\\SOFTWARE\\Wow6432Node\\Microsoft\\Windows Kits\\Installed Roots';
export const APPLE = 'HKEY_LOCAL_MACHINE\\SOFTWARE\\Wow6432Node\\Apple Inc.\\Apple Mobile Device Support\\Shared';

export const batch = (...lines) => ['@echo off', ...lines, ''].join('\r\n');

export async function windows(t) {
  const box = sandbox(t);
  link('d:', box.root);
  link('unc/nas/sdks', box.path('share'));
  Object.assign(box.env, wine, { TURNKEY_HOME: 'D:\\turnkey', Share: 'file:D:\\share' });
  delete box.env.SHELL;
  box.spawn = (...args) => box.start('wine', [exe, ...box.options, ...args]);

  /** Runs a program of Windows that must succeed, and returns what it prints. */
  box.wine = (...args) => tool('wine', args, { cwd: box.cwd, env: box.env });
  /** The place in the sandbox of a path on D:. */
  box.local = (name) => box.path(name.replace(/^D:\\/, '').replaceAll('\\', '/'));
  box.register = (key, name, value) => box.wine('reg', 'add', key, '/v', name, '/d', value, '/f');

  const keys = [USER_ENVIRONMENT, BUILDS, KITS, APPLE].map((key) => `[-${key}]\r\n`);
  box.write({ 'clear.reg': ['REGEDIT4\r\n', ...keys].join('\r\n') });
  await box.wine('reg', 'import', 'D:\\clear.reg');
  return box;
}

/** The same with an engine in D:\ue, whose manifest holds `entries`. */
export async function windowsStudio(t, ...entries) {
  const box = await windows(t);
  box.engine('ue');
  box.options = ['--engine', 'D:\\ue'];
  box.manifest(...entries);
  return box;
}

/** The bytes of recorder.c as a Windows program. */
export async function recorder(box) {
  const source = new URL('recorder.c', import.meta.url).pathname;
  await tool(MINGW, ['-municode', '-o', box.path('recorder.exe'), source]);
  return fs.readFileSync(box.path('recorder.exe'));
}

function link(device, target) {
  const name = path.join(wine.WINEPREFIX, 'dosdevices', device);
  fs.mkdirSync(path.dirname(name), { recursive: true });
  if (fs.lstatSync(name, { throwIfNoEntry: false })) fs.unlinkSync(name);
  fs.symlinkSync(target, name);
}
