import * as v from 'valibot'
import { revisionHeader, type AddResponse, type FindResponse } from '../../../lib/api/wire.ts'
import { check } from '../../../lib/mash/check.ts'
import { createId } from '../../../lib/mash/id.ts'
import { checkLimit } from '../../../lib/mash/limits.ts'
import { mashSchema } from '../../../lib/mash/schema.ts'
import { settleMash, transitionDuration } from '../../../lib/mash/settle.ts'
import { sourceKey } from '../../../lib/mash/sources.ts'
import type { Mash } from '../../../lib/mash/types.ts'
import { validateMash } from '../../../lib/mash/validate.ts'
import { findMash, latestMash, listMashes, putMash, removeMash } from '../../store/mashes.ts'
import { findUpload, listUploads, putUpload } from '../../store/uploads.ts'
import { HttpError, notFound } from '../errors.ts'
import { checkQuota, usedBytes } from '../quota.ts'
import { route, type Call } from '../route.ts'
import * as schemas from '../schemas.ts'
import { mediaView } from '../views.ts'

const folded = (text: string): string => text.normalize('NFKC').toLowerCase()

const find = route({
  method: 'POST',
  url: '/api/find',
  name: 'find',
  summary: 'List uploads and mashes, newest first',
  quiet: true,
  body: schemas.findRequest,
  answers: { 200: v.array(schemas.found) },
  handle(call): FindResponse {
    const { db, user } = call
    const { ids, type, source, search = '' } = call.body
    const wanted = ids && new Set(ids)
    return [...listUploads(db, user), ...listMashes(db, user)]
      .filter((item) => wanted?.has(item.id) ?? true)
      .filter((item) => item.type === (type ?? item.type) && item.source === (source ?? item.source))
      .filter(({ label }) => !search || folded(label).includes(folded(search)))
      .sort((a, b) => b.updated - a.updated)
      .map((item) => (item.source === 'mash' ? item : mediaView(item, call)))
  },
})

/** The URLs that were saved with it have expired since, and its uploads may have gained previews. */
function withFreshResources(mash: Mash, call: Call): Mash {
  const media = mash.media?.map((listed) => {
    const upload = listed.resources && findUpload(call.db, call.user, listed.id)
    if (!upload) return listed
    const { resources, expires, pending, error } = mediaView(upload, call)
    const foreign = listed.resources?.filter(
      ({ type = 'raw' }) => !resources.some((own) => own.type === type),
    )
    const state = 'expires' in listed && { expires, pending, error }
    return { ...listed, ...state, resources: [...resources, ...(foreign ?? [])] }
  })
  return { ...mash, media }
}

const mash = route({
  method: 'POST',
  url: '/api/mash',
  name: 'mash',
  summary: `Load a mash, or the latest. The ${revisionHeader} header holds its revision.`,
  quiet: true,
  body: schemas.mashRequest,
  answers: { 200: mashSchema },
  handle(call): Mash {
    const { db, user, reply, site } = call
    const { id = call.body.mediaId } = call.body
    const saved = id === undefined ? latestMash(db, user) : findMash(db, user, id)
    if (!saved && id !== undefined) throw notFound('mash', id)
    reply.header(revisionHeader, saved?.revision ?? 0)
    return withFreshResources(JSON.parse(saved?.mash ?? site.sample) as Mash, call)
  },
})

/** Judges overlaps and the length as far as that can be done without the files. */
function checkTiming(mash: Mash, { settings: { limits } }: Call): void {
  const tracks = mash.tracks?.map((track, trackIndex) => {
    const { clips = [] } = track
    if (clips.every(({ duration, content }) => duration || !sourceKey(content))) return track
    let leastEnd = 0
    clips.forEach((clip, index) => {
      leastEnd = (clip.start ?? leastEnd - transitionDuration(clip)) + (clip.duration ?? 0)
      checkLimit(limits, 'seconds', leastEnd, `The end of tracks[${trackIndex}].clips[${index}]`)
    })
    return {}
  })
  settleMash({ ...mash, tracks }, () => undefined, limits)
}

const add = route({
  method: 'POST',
  url: '/api/add',
  name: 'add',
  summary: 'Save a mash. With a revision, a save over a newer version is refused with 409.',
  quiet: true,
  query: v.object({ revision: schemas.countInQuery }),
  body: mashSchema,
  mash: 'body',
  answers: { 200: schemas.addResponse },
  async handle(call): Promise<AddResponse> {
    const { db, user, settings, query } = call
    const given = validateMash(call.body, settings.limits)
    const mash = { ...given, id: given.id || createId() }
    check(schemas.idObject, mash, 'The mash', 'invalid_mash')
    checkTiming(mash, call)
    const json = JSON.stringify(mash)
    const saved = findMash(db, user, mash.id)
    const base = query.revision === undefined ? undefined : Number(query.revision)
    let revision = saved?.revision ?? base ?? 0
    // The same again may be a save whose answer was lost, so it only becomes the latest.
    if (saved?.mash !== json) {
      if (base !== undefined && base !== revision) {
        const message = `This mash has been saved elsewhere: the server has revision ${revision}, and this edit began from ${base}`
        throw new HttpError(409, 'conflict', message, { revision })
      }
      const growth = Buffer.byteLength(json) - (saved?.bytes ?? 0)
      if (growth > 0 && settings.quotaBytes < Infinity)
        checkQuota(settings.quotaBytes, usedBytes(db, user) + growth)
      revision++
    }
    putMash(db, user, mash, revision, json)
    await db.durable()
    return { id: mash.id, revision }
  },
})

const remove = route({
  method: 'POST',
  url: '/api/remove',
  name: 'remove',
  summary: 'Delete a mash, an upload or a render',
  body: schemas.idObject,
  answers: { 200: schemas.idObject },
  async handle({ db, user, library, renders, body: { id } }) {
    if (!removeMash(db, user, id)) {
      const upload = findUpload(db, user, id)
      const render = renders.find(user, id)
      if (upload) await library.remove(upload)
      else if (render) await renders.remove(render)
      else throw notFound('mash, upload or render', id)
    }
    await db.durable()
    return { id }
  },
})

const rename = route({
  method: 'POST',
  url: '/api/rename',
  name: 'rename',
  summary: 'Change the label of a mash or an upload',
  body: schemas.renameRequest,
  answers: { 200: schemas.found },
  async handle(call) {
    const { db, user } = call
    const { id, label } = call.body
    const saved = findMash(db, user, id)
    const upload = findUpload(db, user, id)
    let answer: FindResponse[number] | undefined
    if (saved) {
      putMash(db, user, { ...(JSON.parse(saved.mash) as Mash), id, label }, saved.revision + 1)
      answer = listMashes(db, user).find((summary) => summary.id === id)
    } else if (upload) {
      putUpload(db, { ...upload, label })
      answer = mediaView({ ...upload, label }, call)
    } else throw notFound('mash or upload', id)
    await db.durable()
    return answer
  },
})

const proxy = route({
  method: 'POST',
  url: '/api/proxy',
  name: 'proxy',
  summary: 'Have a proxy made of an upload that has none',
  body: schemas.idObject,
  answers: { 200: schemas.uploadedMedia },
  handle(call) {
    const upload = findUpload(call.db, call.user, call.body.id)
    if (!upload) throw notFound('upload', call.body.id)
    return mediaView(call.library.requestProxy(upload), call)
  },
})

export const libraryRoutes = [find, mash, add, remove, rename, proxy]
