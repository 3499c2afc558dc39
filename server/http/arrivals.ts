import { mkdir, open, rm } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { flushFolder, pathsIn, removeStale, sizeOf } from '../store/files.ts'
import { digest } from '../store/keys.ts'

export interface Arrival {
  path: string
  /** What the file holds. */
  bytes: number
}

interface Turn extends Arrival {
  interrupt: () => void
  ended: Promise<unknown>
}

/** Uploads whose bytes are still coming. Each is a file, and its length is all that there is to know of it. */
export class Arrivals {
  private readonly root: string
  private readonly turns = new Map<string, Turn>()

  constructor(data: string) {
    this.root = join(data, 'partial-uploads')
  }

  private pathOf(user: string, id: string, resumable = true): string {
    return join(this.root, digest(user), `${digest(id)}.${resumable ? 'resumable' : 'once'}`)
  }

  bytesOf(user: string, id: string): Promise<number | undefined> {
    return sizeOf(this.pathOf(user, id))
  }

  /**
   * Runs `work` with an upload's file to itself. A request that has it is interrupted first: after a dropped
   * connection, the client knows long before the server does.
   */
  async take<Result>(
    upload: { user: string; id: string; resumable: boolean },
    interrupt: () => void,
    work: (arrival: Arrival) => Promise<Result>,
  ): Promise<Result> {
    const path = this.pathOf(upload.user, upload.id, upload.resumable)
    for (let other; (other = this.turns.get(path)); await other.ended) other.interrupt()
    const turn: Turn = { path, bytes: 0, interrupt, ended: Promise.resolve() }
    this.turns.set(path, turn)
    const result = sizeOf(path)
      .then((bytes = 0) => work(Object.assign(turn, { bytes })))
      .finally(() => this.turns.delete(path))
    turn.ended = result.catch(() => undefined)
    return result
  }

  /** Gives a function for the bytes of the user's other unfinished uploads, which grow meanwhile. */
  async othersOf({ path: own }: Arrival): Promise<() => number> {
    const folder = dirname(own)
    const resting = new Map<string, number>()
    for (const path of await pathsIn(folder)) resting.set(path, (await sizeOf(path)) ?? 0)
    return () => {
      const sizes = new Map(resting)
      for (const { path, bytes } of this.turns.values()) if (dirname(path) === folder) sizes.set(path, bytes)
      sizes.delete(own)
      return [...sizes.values()].reduce((sum, bytes) => sum + bytes, 0)
    }
  }

  /** `admit` sees the length that the file is about to have, and may throw. */
  async append(
    arrival: Arrival,
    chunks: AsyncIterable<Buffer>,
    admit: (bytes: number) => void,
  ): Promise<void> {
    await mkdir(dirname(arrival.path), { recursive: true })
    const file = await open(arrival.path, 'a')
    try {
      for await (const chunk of chunks) {
        admit(arrival.bytes + chunk.length)
        await file.appendFile(chunk)
        arrival.bytes += chunk.length
      }
      await file.datasync()
    } finally {
      await file.close()
    }
    await flushFolder(dirname(arrival.path))
  }

  async drop(arrival: Arrival): Promise<void> {
    await rm(arrival.path, { force: true })
    arrival.bytes = 0
  }

  /** Removes what has rested for `seconds`, and what a crash left that nobody can resume. */
  async sweep(seconds: number): Promise<void> {
    for (const folder of await pathsIn(this.root)) {
      await removeStale(folder, seconds, (path) => this.turns.has(path))
      for (const path of await pathsIn(folder))
        if (path.endsWith('.once') && !this.turns.has(path)) await rm(path, { force: true })
    }
  }
}
