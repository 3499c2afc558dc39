import type { ErrorResponse, UploadState } from '../../../lib/api/wire.ts'
import { RequestError, isRecord, requestJson } from '../request.ts'
import type { Found } from './library.ts'
import { isPassing, pause, under } from './network.ts'
import type { RecordKinds } from './records.ts'

interface Target {
  url: string
  init: RequestInit
}

interface SendOptions {
  /** Whether the server may have some of the file already. */
  resumed: boolean
  signal: AbortSignal
  onProgress(share: number, waiting: boolean): void
}

/** A connection that takes no byte for this long has dropped without saying so. */
const stallMilliseconds = 60_000

/** Only XMLHttpRequest tells how much of a body has gone. */
function post(
  { url, init }: Target,
  body: Blob,
  signal: AbortSignal,
  onBytes: (sent: number) => void,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest()
    const abort = (): void => request.abort()
    let stall = setTimeout(abort, stallMilliseconds)
    request.open('POST', url)
    request.responseType = 'json'
    request.withCredentials = init.credentials === 'include'
    const headers = new Headers(init.headers)
    headers.set('content-type', 'application/octet-stream')
    headers.forEach((value, name) => request.setRequestHeader(name, value))
    request.upload.onprogress = ({ loaded }) => {
      clearTimeout(stall)
      if (loaded < body.size) stall = setTimeout(abort, stallMilliseconds)
      onBytes(loaded)
    }
    request.onloadend = () => {
      clearTimeout(stall)
      signal.removeEventListener('abort', abort)
      const { status } = request
      if (status >= 200 && status < 300) return resolve(request.response)
      const { error } = (request.response ?? {}) as Partial<ErrorResponse>
      reject(
        new RequestError(error?.message ?? `The upload ended with status ${status}`, status, error?.code),
      )
    }
    signal.addEventListener('abort', abort)
    request.send(body)
  })
}

/** An API that cannot resume gets the whole file again. */
async function askState(
  { url, init }: Target,
  id: string,
  signal: AbortSignal,
): Promise<Partial<UploadState>> {
  try {
    return (
      ((await requestJson(under(url, id), { ...init, method: 'GET', signal })) as UploadState | undefined) ??
      {}
    )
  } catch (error) {
    if (isPassing(error)) throw error
    return {}
  }
}

/** Uploads a file, going on from where it stopped as often as it takes. It gives the server's media object. */
export async function sendFile(
  target: Target,
  { media: { id }, name, blob }: RecordKinds['file'],
  { resumed, signal, onProgress }: SendOptions,
): Promise<Found> {
  let share = 0
  for (let attempt = 0; ; attempt++) {
    signal.throwIfAborted()
    try {
      const { offset = 0, media } = resumed || attempt ? await askState(target, id, signal) : {}
      if (media) return media
      const url = new URL(target.url)
      for (const [key, value] of Object.entries({ name, id, size: blob.size, offset }))
        url.searchParams.set(key, String(value))
      const answer = await post({ ...target, url: url.href }, blob.slice(offset), signal, (sent) =>
        onProgress((share = (offset + sent) / blob.size), false),
      )
      if (isRecord(answer) && typeof answer.id === 'string' && !('offset' in answer)) return answer as Found
      throw new RequestError(`${name}: the upload's answer is not a media object`, 200)
    } catch (error) {
      signal.throwIfAborted()
      if (!isPassing(error) && !(error instanceof RequestError && error.status === 409)) throw error
      // A file that was moved or changed on disk fails just as a dropped connection does, but for good.
      await blob.slice(0, 1).arrayBuffer()
      onProgress(share, true)
      await pause(attempt, signal)
    }
  }
}
