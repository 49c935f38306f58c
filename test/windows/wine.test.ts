// Runs the command with Windows' own Node and sharp, under Wine. That tries Windows' paths, and is not Windows itself.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { spawnSync } from 'node:child_process';
import { closeSync, cpSync, openSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launcher, readTree, run } from '../helpers/command';
import { describeWithWine, wine } from '../helpers/environment';
import { scratchFolder } from '../helpers/folders';
import { model, png, save, solidMaps } from '../helpers/models';
import { binaryFbx, fbxScene } from '../inputs/builders/fbx';

describeWithWine('under Wine', () => {
  // Two copies of one folder. To Wine, the first is drive D:.
  const [drive, linux, logs] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const driveLink = join(wine, 'prefix', 'dosdevices', 'd:');
  const onDriveZ = (path) => `Z:${path.replaceAll('/', '\\')}`;
  const env = {
    ...process.env,
    LC_ALL: 'C.UTF-8',
    WINEPREFIX: join(wine, 'prefix'),
    WINEDEBUG: '-all',
    NODE_PATH: onDriveZ(join(wine, 'node_modules')),
  };

  /** In `D:\work`. Output goes through files, as Node cannot write to a Unix pipe from inside Wine. */
  function runOnWindows(...args) {
    const paths = ['stdout', 'stderr'].map((name) => join(logs, name));
    const files = paths.map((path) => openSync(path, 'w'));
    const node = join(wine, 'node', 'node.exe');
    const options = { cwd: join(drive, 'work'), env, stdio: ['ignore', ...files], timeout: 150_000 };
    const { status } = spawnSync('/usr/lib/wine/wine64', [node, onDriveZ(launcher), ...args], options);
    files.forEach((file) => closeSync(file));
    const [stdout, stderr] = paths.map((path) => readFileSync(path, 'utf8'));
    return { status, stdout, stderr };
  }

  function reportOf(...args) {
    const { status, stdout, stderr } = runOnWindows(...args, '-json');
    expect({ status, stderr }).toMatchObject({ status: 0, stderr: expect.not.stringMatching(/error|warning/i) });
    return JSON.parse(stdout);
  }

  const modelsIn = (folder) => Object.entries(readTree(folder)).filter(([name]) => name.endsWith('.glb'));

  beforeAll(async () => {
    const color = await png(40, 24, (x, y) => [x * 6, y * 10, (x * y) % 256]);
    const art = join(drive, 'Program Files (x86)', 'art');
    await save(join(art, 'crate.gltf'), model({ maps: { ...(await solidMaps()), baseColor: color } }).document);
    await save(join(art, 'deep', 'café.glb'), model({ triangles: 800, rows: 20, maps: { baseColor: color } }).document);
    await save(join(drive, 'top.gltf'), model({ triangles: 4 }).document);
    await save(join(drive, 'work', 'here.gltf'), model().document);
    await save(join(drive, '$RECYCLE.BIN', 'deleted.gltf'), model().document);
    writeFileSync(join(art, 'deep', 'paint.png'), color);
    const materials = [{ maps: { DiffuseColor: { path: 'deep\\paint.png' } } }];
    writeFileSync(join(art, 'panel.fbx'), binaryFbx(fbxScene({ materials })));
    cpSync(drive, linux, { recursive: true });
    rmSync(driveLink, { force: true });
    symlinkSync(drive, driveLink);
  });

  afterAll(() => {
    spawnSync('/usr/lib/wine/wineserver64', ['--wait'], { env });
    rmSync(driveLink);
  });

  test.each(['crate.gltf', 'panel.fbx'])('%s gives the bytes that it does on Linux', (name) => {
    const report = reportOf(
      `D:\\Program Files (x86)\\art\\${name}`,
      '-o',
      `..\\single\\${name}.glb`,
      '-platform',
      'all',
    );
    expect([report.ok, report.textures[0].width]).toEqual([true, 40]);
    run(linux, [`Program Files (x86)/art/${name}`, '-o', `single/${name}.glb`, '-platform', 'all']);
    expect(modelsIn(join(drive, 'single'))).toEqual(modelsIn(join(linux, 'single')));
  });

  test('so does a folder, on worker threads, and Linux takes its cache for current', () => {
    const flags = ['-auto-lod', '-threads', '2'];
    expect(reportOf('D:\\Program Files (x86)\\art\\', '-o', 'D:\\out', ...flags).converted).toBe(3);
    const onLinux = (cwd) => run(cwd, ['Program Files (x86)/art', '-o', 'out', ...flags, '-json']).json;
    expect(onLinux(linux).converted).toBe(3);
    expect(modelsIn(join(drive, 'out'))).toEqual(modelsIn(join(linux, 'out')));
    expect(onLinux(drive).unchanged).toBe(3);
  });

  test("globs take brackets, backslashes, a drive's root and its current folder", () => {
    const globs = ['D:\\*.gltf', 'D:*.gltf', 'D:\\Program Files (x86)\\art\\*.GLTF', 'D:\\*\\d*.gltf'];
    const { stdout } = runOnWindows('check', ...globs.slice(0, 3), '-json');
    expect(JSON.parse(stdout).assets.map(({ input }) => input)).toEqual([
      'D:\\top.gltf',
      'D:\\work\\here.gltf',
      'D:\\Program Files (x86)\\art\\crate.gltf',
    ]);
    expect(runOnWindows('check', globs[3]).stderr).toMatch(/matches no model/);
  });

  test('/? is help, and -o NUL is refused', () => {
    const before = readdirSync(drive, { recursive: true });
    expect(runOnWindows('/?')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Usage/) });
    expect(runOnWindows('here.gltf', '-o', 'NUL')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Windows keeps the name NUL for a device'),
    });
    expect(readdirSync(drive, { recursive: true })).toEqual(before);
  });
});
