import { randomUUID } from 'node:crypto'
import { mkdir, rename, rm } from 'node:fs/promises'
import { dirname, join } from 'node:path'

/** How the drafts end that a killed process leaves behind. */
export const draftEnding = '.tmp'

/** Has `write` make a hidden file beside `path`, so that `path` appears whole or not at all. */
export async function writeWhole<Result>(
  path: string,
  write: (draft: string) => Promise<Result>,
): Promise<Result> {
  const draft = join(dirname(path), `.${randomUUID()}${draftEnding}`)
  await mkdir(dirname(path), { recursive: true })
  try {
    const result = await write(draft)
    await rename(draft, path)
    return result
  } finally {
    await rm(draft, { force: true })
  }
}
