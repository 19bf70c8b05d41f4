// `cmd package`, through which adb installs an app's splits in one session.

/** Answers one command. Like Android's, it has no exit code: its first word says how it went. */
export async function servePackageManager(device, stream, [, , command, ...words]) {
  const { sessions } = device;
  if (command === 'install-create') {
    return `Success: created install session [${sessions.push({ flags: words, splits: {} })}]\n`;
  }
  if (command === 'install-write') {
    const [, size, id, name] = words;
    // Old versions of adb number the files.
    sessions[id - 1].splits[name.replace(/^\d+_/, '')] = await stream.read(Number(size));
    return `Success: streamed ${size} bytes\n`;
  }
  if (command === 'install-abandon') return 'Success\n';
  if (command !== 'install-commit') return `Unknown command: ${command}\n`;

  const { flags, splits } = sessions[words[0] - 1];
  await device.beforeWrite('app');
  if (device.unplugAt === 'app') device.unplug();
  if (device.mode === 'off') return '';
  if (device.refusesInstall) return `Failure [${device.refusesInstall}]\n`;
  if (device.hasNewerApp && !flags.includes('-d')) return 'Failure [INSTALL_FAILED_VERSION_DOWNGRADE]\n';
  if (device.app && !flags.includes('-r')) return 'Failure [INSTALL_FAILED_ALREADY_EXISTS]\n';
  device.app = splits;
  device.history.push('install');
  return 'Success\n';
}
