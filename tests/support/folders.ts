import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const projectFolder = fileURLToPath(new URL('../..', import.meta.url))
export const distFolder = process.env.MEDIA_MASHER_DIST ?? join(projectFolder, 'dist')

const made = []
process.on('exit', () => made.forEach((folder) => rmSync(folder, { recursive: true, force: true })))

/** An empty folder that goes when the process ends. */
export function scratchFolder(): string {
  made.push(mkdtempSync(join(tmpdir(), 'media-masher-test-')))
  return made.at(-1)
}
