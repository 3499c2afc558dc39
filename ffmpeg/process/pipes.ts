import { Readable, type Duplex, type Writable } from 'node:stream'
import { finished, pipeline } from 'node:stream/promises'

export interface PipeHooks {
  /** Bytes moved. */
  active(): void
  fail(error: unknown): void
}

/** One of the caller's streams, joined to a descriptor of the process. */
export interface Pipe {
  /** Whether FFmpeg has to wait for the caller to read. */
  blocked(): boolean
  /** Called after a success, and resolves when all is written. */
  finish(): Promise<void>
  abandon(): void
}

const ignore = (): void => {}

export function feed(
  source: Uint8Array | AsyncIterable<Uint8Array>,
  socket: Duplex | undefined,
  hooks: PipeHooks,
): Pipe {
  let released = false
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of source instanceof Uint8Array ? [source] : source) {
        if (!ArrayBuffer.isView(chunk) && typeof chunk !== 'string')
          throw new TypeError('An input stream must yield bytes.')
        yield chunk
        hooks.active()
      }
    } catch (error) {
      // Otherwise FFmpeg would take the end of the pipe for the end of the file, and succeed.
      if (!released) hooks.fail(error)
    }
  }
  if (source instanceof Readable) source.on('error', ignore)
  // FFmpeg closes the pipe when it has read enough. If that is a failure, its exit code says so.
  if (socket) pipeline(chunks(), socket.on('error', ignore).resume()).catch(ignore)
  const abandon = (): void => {
    released = true
    socket?.destroy()
    if (source instanceof Readable) source.destroy()
  }
  return { blocked: () => false, finish: () => Promise.resolve(abandon()), abandon }
}

export function drain(socket: Duplex | undefined, sink: Writable, keepOpen: boolean, hooks: PipeHooks): Pipe {
  const stays = keepOpen || sink === process.stdout || sink === process.stderr
  const watching = new AbortController()
  const flushed = finished(sink, { readable: false, signal: watching.signal, cleanup: stays })
  flushed.catch((error: unknown) => watching.signal.aborted || hooks.fail(error))
  socket?.on('error', hooks.fail).on('data', hooks.active).pipe(sink, { end: false })
  return {
    blocked: () => sink.writableNeedDrain,
    async finish() {
      if (stays) return watching.abort()
      sink.end()
      await flushed
    },
    abandon() {
      socket?.unpipe(sink).destroy()
      // Ending it would pass a part of the output off as the whole.
      if (stays) watching.abort()
      else sink.destroy()
    },
  }
}
