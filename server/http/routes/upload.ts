import * as v from 'valibot'
import type { UploadedMedia, UploadState } from '../../../lib/api/wire.ts'
import { InputError } from '../../../lib/errors.ts'
import { createId } from '../../../lib/mash/id.ts'
import { checkLimit } from '../../../lib/mash/limits.ts'
import { findUpload } from '../../store/uploads.ts'
import type { Arrival } from '../arrivals.ts'
import { HttpError, isRefusal, withStatus } from '../errors.ts'
import { chunksOf } from '../json-body.ts'
import { checkQuota, usedBytes } from '../quota.ts'
import { route, type Call } from '../route.ts'
import * as schemas from '../schemas.ts'
import { mediaView } from '../views.ts'

interface Wanted {
  id: string
  name: string
  size: number | undefined
  offset: number
  resumable: boolean
}

function invalid(message: string): InputError {
  return new InputError(message, 'invalid_request')
}

/** What the user has stored, less the upload that this one would replace. */
function otherBytes({ db, user, settings }: Call, id: string): number {
  return settings.quotaBytes < Infinity ? usedBytes(db, user) - (findUpload(db, user, id)?.bytes ?? 0) : 0
}

async function receive(call: Call, arrival: Arrival, { id, name, size, offset }: Wanted): Promise<void> {
  const { request, arrivals, settings } = call
  const stored = otherBytes(call, id)
  const arriving = settings.quotaBytes < Infinity ? await arrivals.othersOf(arrival) : (): number => 0
  const admit = (bytes: number): void => {
    if (size !== undefined && bytes > size)
      throw invalid(`size: it is ${size}, but more bytes than that came`)
    withStatus(413, () => checkLimit(settings.limits, 'uploadBytes', bytes, `The size of ${name} in bytes`))
    checkQuota(settings.quotaBytes, stored + arriving() + bytes)
  }
  admit(Math.max(size ?? 0, offset + Number(request.headers['content-length'] ?? 0)))
  if (!offset) await arrivals.drop(arrival)
  await arrivals.append(arrival, chunksOf(request.raw), admit)
}

async function ingest(call: Call, arrival: Arrival, { id, name }: Wanted): Promise<UploadedMedia> {
  const { request, library, user, settings } = call
  const { path, bytes } = arrival
  // The connection is silent while a large file is read and stored. The work goes on even if it drops.
  request.raw.socket.setTimeout(0)
  const admit = (): void => checkQuota(settings.quotaBytes, otherBytes(call, id) + bytes)
  return mediaView(await library.add({ user, id, name, path, bytes }, admit), call)
}

async function takeUpload(
  call: Call,
  arrival: Arrival,
  wanted: Wanted,
): Promise<UploadedMedia | UploadState> {
  const { id, size, offset, resumable } = wanted
  if (offset && offset !== arrival.bytes) {
    // The last piece again, because its answer was lost.
    const whole = arrival.bytes ? undefined : findUpload(call.db, call.user, id)
    if (whole && whole.bytes === size) return mediaView(whole, call)
    const message = `offset: found ${offset}, but the server has ${arrival.bytes} bytes of this upload`
    throw new HttpError(409, 'wrong_offset', message, { offset: arrival.bytes })
  }
  try {
    await receive(call, arrival, wanted)
    if (size === undefined || arrival.bytes === size) return await ingest(call, arrival, wanted)
    if (!resumable)
      throw invalid(
        `size: it is ${size}, but ${arrival.bytes} bytes came, and only an upload with an id can resume`,
      )
  } catch (error) {
    // After a dropped connection or a fault of the server's, the bytes are worth keeping.
    if (!resumable || isRefusal(error)) await call.arrivals.drop(arrival)
    throw error
  }
  call.reply.code(202)
  return { id, offset: arrival.bytes }
}

const upload = route({
  method: 'POST',
  url: '/api/upload',
  name: 'upload',
  summary: 'Upload a file as the raw body. With id and size, it may come in pieces, each from its offset.',
  query: v.object({
    name: schemas.fileName,
    id: v.optional(schemas.id),
    size: schemas.countInQuery,
    offset: schemas.countInQuery,
  }),
  body: 'bytes',
  answers: { 200: schemas.uploadedMedia, 202: schemas.uploadState },
  handle(call) {
    const { query, request, user } = call
    const { id = createId(), name } = query
    const size = query.size === undefined ? undefined : Number(query.size)
    const offset = Number(query.offset ?? 0)
    const resumable = query.id !== undefined && size !== undefined
    if (offset && !resumable) throw invalid('offset: it needs an id and a size')
    const interrupt = (): void => void (request.raw.complete || request.raw.destroy())
    const wanted = { id, name, size, offset, resumable }
    return call.arrivals.take({ user, id, resumable }, interrupt, (arrival) =>
      takeUpload(call, arrival, wanted),
    )
  },
})

const uploadState = route({
  method: 'GET',
  url: '/api/upload/:id',
  name: 'uploadState',
  summary: 'How many bytes of an upload the server has',
  quiet: true,
  answers: { 200: schemas.uploadState },
  async handle(call): Promise<UploadState> {
    const { id = '' } = call.params
    const offset = await call.arrivals.bytesOf(call.user, id)
    const whole = offset === undefined ? findUpload(call.db, call.user, id) : undefined
    return whole ? { id, offset: whole.bytes, media: mediaView(whole, call) } : { id, offset: offset ?? 0 }
  },
})

const dropUpload = route({
  method: 'DELETE',
  url: '/api/upload/:id',
  name: 'dropUpload',
  summary: 'Drop the bytes of an unfinished upload',
  answers: { 200: schemas.uploadState },
  async handle({ arrivals, user, params: { id = '' } }): Promise<UploadState> {
    await arrivals.take(
      { user, id, resumable: true },
      () => undefined,
      (arrival) => arrivals.drop(arrival),
    )
    return { id, offset: 0 }
  },
})

export const uploadRoutes = [upload, uploadState, dropUpload]
