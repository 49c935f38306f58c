/** Shows a page in the user's browser. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { printable, type Terminal } from './terminal.js';

/** It names the page either way, since nobody can tell whether a window has really opened. */
export async function showPage(path: string, terminal: Terminal): Promise<void> {
  // The path is then all that the user gets, so `-quiet` does not hide it.
  if (/^none$/i.test(process.env.BROWSER ?? '')) return terminal.complain([printable(`Open ${path}`)]);
  const isOpen = await openInBrowser(resolve(path)).catch(() => false);
  if (isOpen) terminal.say([printable(`Opened ${path}`)]);
  else terminal.complain([printable(`No browser could be started. Open ${path}`)]);
}

async function openInBrowser(path: string): Promise<boolean> {
  const { BROWSER = '', DISPLAY, WAYLAND_DISPLAY, WSL_DISTRO_NAME } = process.env;
  const url = pathToFileURL(path).href;
  for (const command of BROWSER.split(delimiter).filter(Boolean)) if (await start(command, url)) return true;

  const hasDesktop = ['win32', 'darwin'].includes(process.platform);
  if (!hasDesktop && (BROWSER || !(DISPLAY || WAYLAND_DISPLAY || WSL_DISTRO_NAME))) return false;
  // On Windows and macOS, BROWSER may name an application that is not on the path.
  await (await import('open')).default(url, BROWSER ? { app: { name: BROWSER } } : {});
  return true;
}

/** A command is a program and its arguments, in which `%s` stands for the page. No shell sees it. */
function start(command: string, url: string): Promise<boolean> {
  const words = existsSync(command)
    ? [command]
    : (command.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^"|"$/g, ''));
  const [program, ...args] = command.includes('%s')
    ? words.map((word) => word.replaceAll('%s', () => url))
    : [...words, url];
  const child = spawn(program, args, { detached: true, stdio: 'ignore' });
  child.unref();
  return once(child, 'spawn').then(
    () => true,
    () => false,
  );
}
