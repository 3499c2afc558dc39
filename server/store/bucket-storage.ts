import { createReadStream, createWriteStream } from 'node:fs'
import { rm, stat } from 'node:fs/promises'
import type { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { paginateListObjectsV2, S3, S3ServiceException, type _Object } from '@aws-sdk/client-s3'
import { Upload } from '@aws-sdk/lib-storage'
import { InputError, messageOf } from '../../lib/errors.ts'
import { inParallel } from '../rendering/parallel.ts'
import type { PartCache } from '../rendering/types.ts'
import { codeOf } from './files.ts'
import type { ByteRange, Storage } from './storage.ts'

const smallestChunk = 8 * 2 ** 20
const mostChunks = 10_000
const deletesAtOnce = 16

function unlessAbsent(error: unknown): undefined {
  if (error instanceof S3ServiceException && ['NotFound', 'NoSuchKey'].includes(error.name)) return undefined
  throw error
}

/** Any S3-compatible service. Credentials come from wherever the AWS SDK finds them. */
export class BucketStorage implements Storage {
  private readonly client: S3
  private readonly bucket: string
  private readonly prefix: string
  private readonly description: string

  readonly parts: PartCache = {
    has: async (key) => (await this.size(`render-cache/${key}`)) !== undefined,
    put: (key, file) => this.upload(file, `render-cache/${key}`),
    get: async (key, file) => {
      const bytes = await this.read(`render-cache/${key}`)
      if (bytes) await pipeline(bytes, createWriteStream(file))
      return bytes !== undefined
    },
  }

  constructor(
    location: string,
    private readonly cacheBytes: number,
  ) {
    const url = URL.canParse(location) ? new URL(location) : undefined
    if (url?.protocol !== 's3:' || !url.hostname || url.username)
      throw new InputError('--storage: expected s3://BUCKET/PREFIX, with no credentials in it')
    const { env } = process
    const endpoint = url.searchParams.get('endpoint') || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL
    this.bucket = url.hostname
    this.prefix = `${decodeURIComponent(url.pathname)}/`.replace(/\/+/g, '/').slice(1)
    this.description = `The bucket "${this.bucket}"${endpoint ? ` at ${endpoint}` : ''}`
    // The SDK's notice about its own future releases would break the log's one JSON object a line.
    env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true'
    this.client = new S3({
      endpoint: endpoint || undefined,
      region: url.searchParams.get('region') || env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1',
      forcePathStyle: Boolean(endpoint),
      // Many compatible services refuse the checksums that the SDK sends by default.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      // Paused players hold sockets, and must not use up a pool.
      requestHandler: {
        connectionTimeout: 5000,
        socketTimeout: 60_000,
        httpAgent: { maxSockets: Infinity },
        httpsAgent: { maxSockets: Infinity },
      },
    })
  }

  private at(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.bucket, Key: this.prefix + key }
  }

  private async upload(file: string, key: string, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted()
    const partSize = Math.max(smallestChunk, Math.ceil((await stat(file)).size / mostChunks))
    const Body = createReadStream(file)
    const upload = new Upload({ client: this.client, params: { ...this.at(key), Body }, partSize })
    const abort = (): void => void upload.abort()
    signal?.addEventListener('abort', abort)
    try {
      await upload.done()
    } finally {
      signal?.removeEventListener('abort', abort)
      Body.destroy()
    }
  }

  private async list(folder: string): Promise<_Object[]> {
    const query = { Bucket: this.bucket, Prefix: `${this.prefix}${folder}/` }
    const objects: _Object[] = []
    for await (const page of paginateListObjectsV2({ client: this.client }, query))
      objects.push(...(page.Contents ?? []))
    return objects
  }

  /** One by one, because the bulk call needs a checksum on which services disagree. */
  private async remove(objects: _Object[]): Promise<void> {
    await inParallel(objects, deletesAtOnce, undefined, ({ Key }) =>
      this.client.deleteObject({ Bucket: this.bucket, Key }),
    )
  }

  pathOf(): undefined {
    return undefined
  }

  async move(file: string, key: string, signal?: AbortSignal): Promise<void> {
    await this.upload(file, key, signal)
    await rm(file)
  }

  async write(key: string, content: string | Uint8Array): Promise<void> {
    await this.client.putObject({ ...this.at(key), Body: content })
  }

  async size(key: string): Promise<number | undefined> {
    return (await this.client.headObject(this.at(key)).catch(unlessAbsent))?.ContentLength
  }

  async read(key: string, range?: ByteRange): Promise<Readable | undefined> {
    const Range = range && `bytes=${range.start}-${range.end}`
    const object = await this.client.getObject({ ...this.at(key), Range }).catch(unlessAbsent)
    return object?.Body as Readable | undefined
  }

  async removeFolder(folder: string): Promise<void> {
    await this.remove(await this.list(folder))
  }

  async trimParts(): Promise<void> {
    const parts = await this.list('render-cache')
    parts.sort((a, b) => Number(b.LastModified) - Number(a.LastModified))
    let bytes = 0
    await this.remove(parts.filter(({ Size = 0 }) => (bytes += Size) > this.cacheBytes))
  }

  async check(): Promise<void> {
    try {
      const abortSignal = AbortSignal.timeout(10_000)
      await this.client.putObject({ ...this.at('write-check'), Body: 'ok' }, { abortSignal })
    } catch (error) {
      const timedOut = error instanceof Error && error.name === 'AbortError'
      const reason = timedOut ? 'no answer in 10 s' : messageOf(error) || codeOf(error)
      throw new Error(`${this.description} cannot be reached or written: ${reason}`, { cause: error })
    }
  }

  close(): void {
    this.client.destroy()
  }
}
