import { mkdir, utimes } from 'node:fs/promises'
import { join } from 'node:path'
import { removeAll, removeStale, unlessMissing } from '../store/files.ts'
import { randomName } from '../store/keys.ts'
import { repeat } from './signals.ts'

export interface Scratch {
  /** The path for a new folder, which the caller makes and removes. */
  next(): string
  close(): Promise<void>
}

/** The server's helper always has the same folder, as there is one server. */
export function scratchFolder(data: string, owner: string): string {
  return join(data, 'job-scratch', owner)
}

/** Makes a process's folder for work in progress. Its time is a heartbeat, so others clear up after a kill. */
export async function openScratch(folder: string, lockSeconds: number): Promise<Scratch> {
  await mkdir(folder, { recursive: true, mode: 0o700 })
  const beat = async (): Promise<void> => {
    await utimes(folder, new Date(), new Date()).catch(unlessMissing)
    await removeStale(join(folder, '..'), lockSeconds * 10)
  }
  // What cannot be cleared now is tried again at the next beat.
  const stop = repeat(lockSeconds, beat, () => undefined)
  return {
    next: () => join(folder, randomName()),
    close() {
      stop()
      return removeAll(folder)
    },
  }
}
