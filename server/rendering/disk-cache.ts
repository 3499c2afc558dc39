import { readdir, readFile, rm, stat, utimes, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { draftEnding, writeWhole } from '../media/write-whole.ts'
import { linkOrCopy } from './files.ts'
import type { PartCache } from './types.ts'

export const defaultCacheBytes = 10_000_000_000
const staleDraftAfter = 60 * 60 * 1000

/**
 * Keeps parts in a folder, which any number of processes may share. Past `maxBytes`, those used longest ago go.
 * Beside each part is its length, which exposes one that a crash of the machine cut short.
 */
export class DiskCache implements PartCache {
  readonly #maxBytes: number
  #evicting: Promise<void> = Promise.resolve()
  /** What may still be put before the folder is measured again, since other processes fill it too. */
  #allowance = 0

  constructor(
    private readonly directory: string,
    { maxBytes = defaultCacheBytes }: { maxBytes?: number } = {},
  ) {
    this.#maxBytes = maxBytes
  }

  has(key: string): Promise<boolean> {
    return this.#isWhole(key, this.#path(key))
  }

  async get(key: string, file: string): Promise<boolean> {
    const linked = await linkOrCopy(this.#path(key), file).then(
      () => true,
      () => false,
    )
    if (linked && (await this.#isWhole(key, file))) {
      await utimes(this.#path(key), new Date(), new Date()).catch(() => undefined)
      return true
    }
    await rm(file, { force: true })
    return false
  }

  async put(key: string, file: string): Promise<void> {
    const { size } = await stat(file)
    await writeWhole(this.#path(key), (draft) => linkOrCopy(file, draft))
    await writeWhole(`${this.#path(key)}.size`, (draft) => writeFile(draft, String(size)))
    this.#allowance -= size
    if (this.#allowance >= 0) return
    const evict = (): Promise<void> => this.#evict()
    await (this.#evicting = this.#evicting.then(evict, evict))
  }

  #path(key: string): string {
    return join(this.directory, `${key}.part`)
  }

  async #isWhole(key: string, file: string): Promise<boolean> {
    try {
      const [{ size }, length] = await Promise.all([stat(file), readFile(`${this.#path(key)}.size`, 'utf8')])
      return String(size) === length
    } catch {
      return false
    }
  }

  async #evict(): Promise<void> {
    const names = (await readdir(this.directory)).filter(
      (name) => name.endsWith('.part') || name.endsWith(draftEnding),
    )
    const found = await Promise.all(
      names.map((name) =>
        stat(join(this.directory, name)).then(
          (stats) => [{ name, stats }],
          () => [],
        ),
      ),
    )
    let kept = 0
    let full = false
    for (const { name, stats } of found.flat().sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      const isPart = name.endsWith('.part')
      full ||= isPart && stats.size <= this.#maxBytes && kept + stats.size > this.#maxBytes
      const goes = isPart ? full || stats.size > this.#maxBytes : Date.now() - stats.ctimeMs > staleDraftAfter
      if (goes)
        for (const each of [`${name}.size`, name]) await rm(join(this.directory, each), { force: true })
      else if (isPart) kept += stats.size
    }
    this.#allowance = Math.min(this.#maxBytes - kept, this.#maxBytes / 20)
  }
}
