import { constants } from 'node:fs'
import { access, copyFile, mkdir, open, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Readable } from 'node:stream'
import { messageOf } from '../../lib/errors.ts'
import { DiskCache } from '../rendering/disk-cache.ts'
import type { PartCache } from '../rendering/types.ts'
import { codeOf, flushFile, flushFolder, removeAll, sizeOf, unlessMissing } from './files.ts'
import { randomName } from './keys.ts'
import type { ByteRange, Storage } from './storage.ts'

export class FolderStorage implements Storage {
  readonly parts: PartCache

  constructor(
    private readonly root: string,
    cacheBytes: number,
  ) {
    this.parts = new DiskCache(join(root, 'render-cache'), { maxBytes: cacheBytes })
  }

  pathOf(key: string): string {
    return join(this.root, key)
  }

  private async place(key: string, make: (draft: string) => Promise<void>): Promise<void> {
    const path = this.pathOf(key)
    const draft = `${path}.${randomName()}.part`
    const made = await mkdir(dirname(path), { recursive: true })
    try {
      await make(draft)
      await flushFile(draft)
      await rename(draft, path)
    } catch (error) {
      await rm(draft, { force: true })
      throw error
    }
    for (let entry = path; entry.length >= (made ?? path).length; entry = dirname(entry))
      await flushFolder(dirname(entry))
  }

  move(file: string, key: string): Promise<void> {
    return this.place(key, async (draft) => {
      try {
        await rename(file, draft)
      } catch (error) {
        if (codeOf(error) !== 'EXDEV') throw error
        await copyFile(file, draft)
        await rm(file)
      }
    })
  }

  write(key: string, content: string | Uint8Array): Promise<void> {
    return this.place(key, (draft) => writeFile(draft, content))
  }

  size(key: string): Promise<number | undefined> {
    return sizeOf(this.pathOf(key))
  }

  async read(key: string, range?: ByteRange): Promise<Readable | undefined> {
    return (await open(this.pathOf(key)).catch(unlessMissing))?.createReadStream(range)
  }

  removeFolder(folder: string): Promise<void> {
    return removeAll(this.pathOf(folder))
  }

  async check(): Promise<void> {
    try {
      await mkdir(this.root, { recursive: true, mode: 0o700 })
      await access(this.root, constants.W_OK)
    } catch (error) {
      throw new Error(`The data folder "${this.root}" cannot be written: ${messageOf(error)}`, {
        cause: error,
      })
    }
  }
}
