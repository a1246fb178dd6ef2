/** Writes a file so that a failure leaves the old one whole. */

import { randomBytes } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import { access, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { accessFault } from './faults.js';

async function statIfAny(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

async function writeAndRename(target: string, data: Buffer | string, old: Stats | undefined): Promise<void> {
  const temporary = join(dirname(target), `.coneprog-${randomBytes(6).toString('hex')}.tmp`);
  const file = await open(temporary, 'wx');
  try {
    try {
      if (old) await file.chmod(old.mode);
      await file.writeFile(data);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** Refuses now a path that `replaceFile` would refuse for its place or its permissions. */
export async function checkWritable(path: string): Promise<void> {
  try {
    const old = await statIfAny(path);
    if (old?.isDirectory()) throw new Error('it is a directory');
    if (old) await access(path, constants.W_OK);
    if (old === undefined || old.isFile())
      await access(dirname(old ? await realpath(path) : path), constants.W_OK);
  } catch (error) {
    throw accessFault('write', path, error);
  }
}

/** Replaces a file in one step, through any symbolic link and with its permissions. A pipe is written directly. */
export async function replaceFile(path: string, data: Buffer | string): Promise<void> {
  await checkWritable(path);
  try {
    const old = await statIfAny(path);
    if (old && !old.isFile()) await writeFile(path, data);
    else await writeAndRename(old ? await realpath(path) : path, data, old);
  } catch (error) {
    throw accessFault('write', path, error);
  }
}
