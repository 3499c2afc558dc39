import { BufferTarget, StreamTarget, type StreamTargetChunk, type Target } from 'mediabunny'
import { createId } from '../../../lib/mash/id.ts'

/** Where an export's bytes go. Nothing is there until `commit`. */
export interface Destination {
  target: Target
  /** Gives the file, unless it went to one that the user chose. */
  commit(type: string): Promise<Blob | undefined>
  discard(): Promise<void>
}

const scratchFolder = 'media-masher-exports'
/** Milliseconds for which a finished export stays in the site's storage, to be downloaded. */
const scratchLife = 6 * 3600_000
const chunkSize = 2 ** 22

async function toFile(file: FileSystemFileHandle): Promise<Destination> {
  const writable = await file.createWritable()
  // Mediabunny closes its stream when it is cancelled too, which would keep half a file.
  const stream = new WritableStream<StreamTargetChunk>({ write: (chunk) => writable.write(chunk) })
  return {
    target: new StreamTarget(stream, { chunked: true, chunkSize }),
    commit: () => writable.close().then(() => undefined),
    discard: () => writable.abort().catch(() => {}),
  }
}

/** A file in the site's own storage, so that a long export never has to fit in memory. */
async function toScratch(): Promise<Destination> {
  const folder = await (
    await navigator.storage.getDirectory()
  ).getDirectoryHandle(scratchFolder, { create: true })
  const remove = (name: string): Promise<void> => folder.removeEntry(name).catch(() => {})
  for await (const name of folder.keys()) if (Date.now() - parseInt(name) > scratchLife) await remove(name)
  const name = `${Date.now()}-${createId()}`
  const handle = await folder.getFileHandle(name, { create: true })
  const destination = await toFile(handle)
  return {
    target: destination.target,
    async commit(type) {
      await destination.commit(type)
      return (await handle.getFile()).slice(0, undefined, type)
    },
    discard: () => destination.discard().then(() => remove(name)),
  }
}

function toMemory(): Destination {
  const target = new BufferTarget()
  return {
    target,
    commit: (type) => Promise.resolve(new Blob([target.buffer!], { type })),
    discard: () => Promise.resolve(),
  }
}

export function openDestination(file: FileSystemFileHandle | undefined): Promise<Destination> {
  return file ? toFile(file) : toScratch().catch(toMemory)
}
