import type { EncodeState } from '../../lib/api/wire.ts'
import { InputError } from '../../lib/errors.ts'
import type { Mash } from '../../lib/mash/types.ts'
import type { Api } from '../plugins/apis/types.ts'
import { isRecord, RequestError, requestJson } from '../plugins/request.ts'
import { fileName } from '../plugins/sync/files.ts'
import { isPassing, pause, under } from '../plugins/sync/network.ts'
import type { Session } from '../plugins/sync/session.ts'
import type { Exported, Job, Watch } from './job.ts'

function isOver({ status }: EncodeState): boolean {
  return status !== 'queued' && status !== 'running'
}

/** Not EventSource, which cannot send the API's headers. */
async function* readEvents(url: string, init: RequestInit): AsyncGenerator<EncodeState> {
  const response = await fetch(url, init)
  if (!response.ok || !response.body) return
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader()
  let rest = ''
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split('\n')
    rest = lines.pop() ?? ''
    for (const line of lines) if (line.startsWith('data:')) yield JSON.parse(line.slice(5)) as EncodeState
  }
}

/** Follows a render to its end, across dropped connections and restarts of the server. */
async function follow(url: string, init: RequestInit, { signal, onProgress }: Watch): Promise<EncodeState> {
  let share = 0
  const show = ({ status, progress = 0, secondsLeft }: EncodeState): void => {
    share = Math.max(share, progress)
    onProgress({ stage: status === 'queued' ? 'exportQueued' : 'exportRunning', share, secondsLeft })
  }
  for (let attempt = 1; ; attempt++) {
    try {
      for await (const state of readEvents(under(url, 'events'), { ...init, signal })) {
        if (isOver(state)) return state
        show(state)
      }
    } catch {
      // Asking plainly tells a server that is away from one that has no events.
    }
    try {
      const state = (await requestJson(url, { ...init, signal })) as EncodeState
      if (isOver(state)) return state
      show(state)
    } catch (error) {
      if (!isPassing(error)) throw error
      onProgress({ stage: 'exportWaiting', share })
    }
    await pause(Math.min(attempt, 3), signal)
  }
}

/** The server would look for a relative path among the uploads, but the preview found the others by the page. */
async function forServer(session: Session, mash: Mash): Promise<Mash> {
  const apiId = session.apiFor('upload')?.options.id
  const uploads = apiId === undefined ? [] : await session.library.find({ apiId })
  const names = new Set(uploads.map(({ name }) => name))
  const text = JSON.stringify(mash, (key, value: unknown) =>
    (key === 'src' || key === 'endpoint') &&
    typeof value === 'string' &&
    !names.has(value.replace(/^\.\//, ''))
      ? session.library.urlOf(value)
      : value,
  )
  return JSON.parse(text) as Mash
}

async function deliverFiles(session: Session, { mash, signal, onProgress }: Job): Promise<void> {
  const { uploads } = await session.loadWork()
  const listed = new Set(mash.media.map(({ id }) => id))
  const show = (): void => {
    const transfers = uploads.transfers.filter(({ media }) => listed.has(media.id))
    const share = transfers.reduce((sum, { progress }) => sum + progress, 0) / transfers.length
    const stage = transfers.some(({ waiting }) => waiting) ? 'exportWaiting' : 'exportUploading'
    if (transfers.length) onProgress({ stage, share })
  }
  const cancelled = new Promise((resolve) => signal.addEventListener('abort', resolve))
  session.listeners.add(show)
  show()
  await Promise.race([uploads.deliver(mash), cancelled]).finally(() => session.listeners.delete(show))
  signal.throwIfAborted()
}

function webUrl(url: string | undefined, base: string): string | undefined {
  const absolute = url === undefined ? undefined : new URL(url, base)
  return absolute && /^https?:$/.test(absolute.protocol) ? absolute.href : undefined
}

export async function exportOnServer(session: Session, api: Api, job: Job): Promise<Exported> {
  const { outputs } = job
  await deliverFiles(session, job)
  // An upload may have been given another id meanwhile.
  const mash = await forServer(session, (await session.loadWork()).uploads.applyTo(job.mash))
  job.onProgress({ stage: 'exportQueued', share: 0 })
  const answer = await api.call('encode', { mash, outputs })
  if (!isRecord(answer) || typeof answer.id !== 'string')
    throw new RequestError(`${api.options.id}: encode must give an id`, 200)
  const names = outputs.map(({ format = 'mp4' }) => fileName(mash.label, format))
  // Without the record, all that is lost is finding the render after a reload.
  await session.records.put('render', answer.id, { editor: session.slot, names }).catch(() => {})
  return collectRender(session, api, { id: answer.id, names }, job)
}

/** Waits for a render that was started on this visit or an earlier one. */
export async function collectRender(
  session: Session,
  api: Api,
  { id, names }: { id: string; names: string[] },
  watch: Watch,
): Promise<Exported> {
  const forget = (): void => void session.records.remove('render', id).catch(() => {})
  const target = api.target('encode')
  const [url, init] = [under(target.url, id), { ...target.init, method: 'GET' }]
  const state = await follow(url, init, watch).catch((error: unknown) => {
    forget()
    if (watch.signal.aborted)
      requestJson(url, { ...init, method: 'DELETE', keepalive: true }).catch(session.report)
    throw error
  })
  if (state.status !== 'done') forget()
  if (state.status === 'cancelled') throw new DOMException('The export was cancelled', 'AbortError')
  if (state.status !== 'done')
    throw new InputError(state.error?.message ?? session.phrase('exportFailed'), state.error?.code)
  const files = state.outputs.map((output, index) => ({
    name: output.name ?? names[index] ?? id,
    bytes: output.bytes,
    url: webUrl(output.url, url),
    refresh: async () => webUrl(((await requestJson(url, init)) as EncodeState).outputs[index]?.url, url),
  }))
  return { files, warnings: state.warnings ?? [], forget }
}
