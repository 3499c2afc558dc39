import { createWriteStream } from 'node:fs'
import { get as httpGet, type IncomingMessage } from 'node:http'
import { get as httpsGet } from 'node:https'
import { isIP } from 'node:net'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { InputError, messageOf } from '../../../lib/errors.ts'
import { guardedLookup, isPublicAddress, RefusedAddress } from './addresses.ts'

export interface DownloadLimits {
  maxBytes: number
  /** Milliseconds for the whole download, retries and all. */
  timeout: number
  /** Milliseconds without a byte after which a try is given up. */
  idleTimeout: number
  redirects: number
  retries: number
  /** Milliseconds before the first retry. Each later one waits twice as long. */
  retryDelay: number
}

export interface DownloadOptions extends Partial<DownloadLimits> {
  /** What messages call the file. */
  name: string
  /** Sent to the first origin only. */
  headers?: Record<string, string>
  /** Which IP addresses may be reached. The default is public ones. */
  allows?: (address: string) => boolean
  signal?: AbortSignal
}

const defaultLimits: DownloadLimits = {
  maxBytes: Infinity,
  timeout: 60 * 60_000,
  idleTimeout: 30_000,
  redirects: 5,
  retries: 3,
  retryDelay: 250,
}

/** Failures of the network or the far side, which another try may not meet. */
const passingCodes = /^(ECONN|EPIPE|ETIMEDOUT|EAI_AGAIN|ENET|EHOST|ERR_STREAM_PREMATURE_CLOSE)/
const diskCodes = /^(ENOSPC|EDQUOT|EROFS|EACCES|EIO|EFBIG|EMFILE)$/

class PassingFailure extends Error {}

type Settings = DownloadLimits & DownloadOptions & { signal: AbortSignal }

function request(url: URL, headers: Record<string, string>, settings: Settings): Promise<IncomingMessage> {
  const { allows = isPublicAddress, signal, idleTimeout } = settings
  const host = url.hostname.replace(/^\[|\]$/g, '')
  // A number is not looked up, so the guarded lookup would never see it.
  if (isIP(host) && !allows(host)) throw new RefusedAddress()
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined
    const options = { headers, signal, agent: false, lookup: guardedLookup(allows), timeout: idleTimeout }
    const sent = (url.protocol === 'https:' ? httpsGet : httpGet)(url, options, (answer) =>
      resolve((response = answer)),
    )
    sent.on('error', reject)
    sent.on('timeout', () =>
      (response ?? sent).destroy(new PassingFailure(`nothing came for ${idleTimeout / 1000} s`)),
    )
  })
}

async function follow(first: URL, settings: Settings): Promise<IncomingMessage> {
  let url = first
  for (let redirects = 0; ; redirects++) {
    const own = url.origin === first.origin ? settings.headers : {}
    const response = await request(
      url,
      { 'user-agent': 'media-masher', ...own, 'accept-encoding': 'identity' },
      settings,
    )
    const { statusCode: status = 0, headers } = response
    if (status === 200) return response
    response.destroy()
    if (![301, 302, 303, 307, 308].includes(status) || !headers.location)
      throw new (status >= 500 || status === 408 || status === 429 ? PassingFailure : Error)(
        `the server answered ${status}`,
      )
    if (redirects === settings.redirects)
      throw new Error(`it redirects more than ${settings.redirects} times`)
    url = new URL(headers.location, url)
    if (!/^https?:$/.test(url.protocol))
      throw new Error('it redirects to an address that is not http or https')
  }
}

async function tryOnce(url: URL, path: string, settings: Settings): Promise<void> {
  const { maxBytes, name, signal } = settings
  const response = await follow(url, settings)
  const check = (bytes: number): void => {
    if (bytes > maxBytes)
      throw new InputError(
        `${name}: the download is past the "uploadBytes" limit of ${maxBytes}`,
        'limit_exceeded',
      )
  }
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    check(Number(response.headers['content-length']))
    let bytes = 0
    for await (const chunk of chunks) {
      check((bytes += chunk.length))
      yield chunk
    }
  }
  await pipeline(response, counted, createWriteStream(path, { flush: true }), { signal })
}

/** Saves what an http or https address holds. Any failure but the disk's is an `InputError` that names it. */
export async function download(url: URL, path: string, options: DownloadOptions): Promise<void> {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined))
  const limits = { ...defaultLimits, ...(given as unknown as DownloadOptions) }
  const deadline = AbortSignal.timeout(limits.timeout)
  const signal = AbortSignal.any([deadline, ...(options.signal ? [options.signal] : [])])
  const failure = (reason: string, code = 'download_failed'): InputError =>
    new InputError(`${options.name}: cannot be downloaded, as ${reason}`, code)
  for (let retries = 0; ; retries++) {
    try {
      if (retries) await sleep(limits.retryDelay * 2 ** (retries - 1), undefined, { signal })
      return await tryOnce(url, path, { ...limits, signal })
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException
      options.signal?.throwIfAborted()
      if (deadline.aborted) throw failure(`it takes longer than ${limits.timeout / 1000} s`)
      if (error instanceof RefusedAddress)
        throw failure(
          'it leads to a private or loopback address, which this server does not allow',
          'address_refused',
        )
      if (error instanceof InputError || diskCodes.test(code)) throw error
      if (retries >= limits.retries || !(error instanceof PassingFailure || passingCodes.test(code)))
        throw failure(code ? `the connection failed (${code})` : messageOf(error))
    }
  }
}
