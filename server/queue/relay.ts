import { once } from 'node:events'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { messageOf } from '../../lib/errors.ts'
import { randomName } from '../store/keys.ts'
import type { ByteRange, Storage } from '../store/storage.ts'
import { JobError } from './failure.ts'
import type { UploadRef } from './jobs.ts'

const firstBlock = 256 * 2 ** 10
const largestBlock = 4 * 2 ** 20

/**
 * Lets FFmpeg seek in the objects of a bucket, over loopback, so that a worker fetches only the stretch of a
 * source that its segment shows. FFmpeg gets no credentials and no way to the network.
 */
export class Relay {
  private readonly uploads = new Map<string, UploadRef>()
  private server: Promise<Server> | undefined
  private fault: Error | undefined

  constructor(private readonly storage: Storage) {}

  private async listen(): Promise<Server> {
    const server = createServer((request, response) => this.answer(request, response))
    await once(server.listen(0, '127.0.0.1'), 'listening')
    return server
  }

  async urlOf(upload: UploadRef): Promise<string> {
    const { port } = (await (this.server ??= this.listen())).address() as AddressInfo
    const path = `/${randomName()}`
    this.uploads.set(path, upload)
    return `http://127.0.0.1:${port}${path}`
  }

  private async readBlock({ key, name }: UploadRef, range: ByteRange): Promise<Buffer> {
    try {
      const bytes = await this.storage.read(key, range)
      const block = bytes && (await buffer(bytes))
      if (block?.length !== range.end - range.start + 1) throw new Error('it is missing or cut short')
      return block
    } catch (error) {
      this.fault ??= new JobError(
        `${name} could not be read from storage: ${messageOf(error)}`,
        'storage_failed',
      )
      throw error
    }
  }

  /** FFmpeg asks for "the rest" and hangs up when it has enough, so blocks start small and grow. */
  private async *blocks(upload: UploadRef, from: number): AsyncGenerator<Buffer> {
    for (let start = from, size = firstBlock; start < upload.bytes; size = Math.min(size * 2, largestBlock)) {
      const end = Math.min(start + size, upload.bytes) - 1
      yield await this.readBlock(upload, { start, end })
      start = end + 1
    }
  }

  private answer(request: IncomingMessage, response: ServerResponse): void {
    const upload = this.uploads.get(request.url ?? '')
    const start = Number(/^bytes=(\d+)-/.exec(request.headers.range ?? '')?.[1] ?? 0)
    if (!upload || start >= upload.bytes) return void response.writeHead(upload ? 416 : 404).end()
    response.writeHead(206, {
      'accept-ranges': 'bytes',
      'content-range': `bytes ${start}-${upload.bytes - 1}/${upload.bytes}`,
      'content-length': upload.bytes - start,
    })
    pipeline(this.blocks(upload, start), response).catch(() => undefined)
  }

  /** FFmpeg takes a failed read for the end of the file, so nothing that it made since may be kept. */
  throwIfFailed(): void {
    if (this.fault) throw this.fault
  }

  async close(): Promise<void> {
    const server = await this.server
    server?.close().closeAllConnections()
  }
}
