// Getting in: the connection, trust, the character set and the ticket.
import fs from 'node:fs';
import { ClientError, Complaint } from './messages.js';

/** Refuses the call for the first reason that a server would. */
export function checkAccess({ command, global, flags, server, user }) {
  const port = global.p ?? process.env.P4PORT ?? 'perforce:1666';
  if (server.down || port !== server.port) {
    const details = [`TCP connect to ${port} failed.`, 'connect: 127.0.0.1:1666: Connection refused'];
    throw new ClientError('Connect to server failed; check $P4PORT.', ...details);
  }
  if (command === 'trust') return;
  if (server.fingerprint !== server.trusted)
    throw new Complaint(server.trusted ? 'keyChanged' : 'untrusted', server.fingerprint);
  if (command === 'info') return;

  // With no character set named, the client works it out.
  const charset = global.C ?? process.env.P4CHARSET ?? 'auto';
  if (server.unicode && charset === 'none') throw new Complaint('unicodeServer');
  if (!server.unicode && !['none', 'auto'].includes(charset)) throw new Complaint('unicodeClient');
  if (user !== server.user) throw new Complaint('userNotEnabled', user);
  if (!server.password || (command === 'login' && !flags.s)) return;
  if (server.ticket !== 'valid') throw new Complaint(server.ticket === 'expired' ? 'expired' : 'notLoggedIn');
}

export function info({ global, server, depot, user, output }) {
  const name = global.c ?? process.env.P4CLIENT;
  output.stat({
    userName: user,
    clientName: depot.clients[name] ? name : '*unknown*',
    clientRoot: depot.clients[name]?.root,
    clientHost: 'workstation',
    serverAddress: server.port.replace(/^(ssl|tcp):/, ''),
    serverVersion: 'P4D/LINUX26X86_64/2023.2/1 (2023/11/01)',
    caseHandling: server.ignoreCase ? 'insensitive' : 'sensitive',
    unicode: server.unicode ? 'enabled' : undefined,
  });
}

export function login({ flags, server, user, output, remember }) {
  if (!server.password) return output.info("'login' not necessary, no password set for this user.");
  const ticket = { User: user, TicketExpiration: 43_140 };
  if (flags.s) return output.stat(ticket, `User ${user} ticket expires in 11 hours 59 minutes.`);

  if (!output.marshalled) output.info('Enter password: ');
  if (fs.readFileSync(0, 'utf8').split(/\r?\n/)[0] !== server.password) throw new Complaint('wrongPassword');
  remember({ ticket: 'valid' });
  output.stat(ticket, `User ${user} logged in.`);
}

export function trust({ flags, server, output, remember }) {
  if (flags.l) return output.info(server.trusted ? `127.0.0.1:1666 ${server.trusted}` : '');
  const pinned = flags.i ?? (flags.y ? server.fingerprint : undefined);
  if (pinned === server.trusted) return output.info('Trust already established.');
  if (!pinned || (server.trusted && !flags.f))
    throw new Complaint(server.trusted ? 'keyChanged' : 'untrusted', server.fingerprint);
  // -i pins whatever it is given; a wrong fingerprint shows only at the next command.
  remember({ trusted: pinned });
  output.info(`Added trust for P4PORT '${server.port}' (127.0.0.1:1666)`);
}
