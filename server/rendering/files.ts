import { createHash } from 'node:crypto'
import { copyFile, link, mkdir, mkdtemp, readdir, rename, rm, stat } from 'node:fs/promises'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { writeWhole } from '../media/write-whole.ts'

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}

/** A second name for a file that is never changed, or a copy where there cannot be one. */
export async function linkOrCopy(from: string, to: string): Promise<void> {
  await link(from, to).catch(() => copyFile(from, to))
}

export async function moveFile(from: string, to: string): Promise<void> {
  await rename(from, to).catch((error: unknown) => {
    if (errorCode(error) !== 'EXDEV') throw error
    return writeWhole(to, (draft) => copyFile(from, draft))
  })
}

const machine = createHash('sha256').update(hostname()).digest('hex').slice(0, 8)
const abandonedAfter = 24 * 60 * 60 * 1000

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return errorCode(error) !== 'ESRCH'
  }
}

/** Makes a folder for one render's work, and removes those that killed renders left behind. */
export async function makeWorkFolder(parent: string): Promise<string> {
  await mkdir(parent, { recursive: true })
  for (const name of await readdir(parent)) {
    const [, owner, pid] = /^media-masher-render-(\w+)-(\d+)-/.exec(name) ?? []
    const folder = join(parent, name)
    const changed = owner && (await stat(folder).catch(() => undefined))?.mtimeMs
    if (changed && ((owner === machine && !isRunning(Number(pid))) || Date.now() - changed > abandonedAfter))
      await rm(folder, { recursive: true, force: true }).catch(() => undefined)
  }
  return mkdtemp(join(parent, `media-masher-render-${machine}-${process.pid}-`))
}
