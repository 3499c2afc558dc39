// The shapes of requests and answers. The compiler holds each to its type in lib/api.
import * as v from 'valibot'
import type { ApiOptions } from '../../lib/api/options.ts'
import { commandOutputSchema } from '../../lib/api/outputs.ts'
import type * as wire from '../../lib/api/wire.ts'
import { mashSchema, mediaSchema, resourceSchema } from '../../lib/mash/schema.ts'
import { plainText } from './tokens.ts'

function plain(most: number): v.GenericSchema<string> {
  const expected = `1 to ${most} characters, none of them a control character`
  return v.pipe(v.string(), v.maxLength(most, expected), v.regex(plainText, expected))
}

export const id = plain(128)
export const fileName = plain(1024)
export const countInQuery = v.optional(v.pipe(v.string(), v.regex(/^\d{1,15}$/, 'a whole number')))

const text = v.string()
const number = v.number()
const texts = v.optional(v.array(text))
const apiError = v.object({ code: text, message: text })

export const errorResponse: v.GenericSchema<wire.ErrorResponse> = v.object({
  error: apiError,
  revision: v.optional(number),
  offset: v.optional(number),
})

export const apiOptions: v.GenericSchema<ApiOptions> = v.object({
  id: text,
  userId: text,
  label: v.optional(text),
  endpoints: v.optional(v.record(text, text)),
  request: v.optional(
    v.object({ init: v.optional(v.object({ headers: v.optional(v.record(text, text)) })) }),
  ),
  find: v.optional(v.array(mediaSchema)),
})

export const idObject: v.GenericSchema<wire.IdRequest> = v.object({ id })
export const mashRequest: v.GenericSchema<wire.MashRequest> = v.object({
  id: v.optional(id),
  mediaId: v.optional(id),
})
export const addResponse: v.GenericSchema<wire.AddResponse> = v.object({ id, revision: number })

export const renameRequest: v.GenericSchema<wire.RenameRequest> = v.object({
  id,
  label: v.pipe(text, v.maxLength(1024, 'at most 1024 characters')),
})

export const findRequest: v.GenericSchema<wire.FindRequest> = v.object({
  ids: texts,
  type: v.optional(text),
  source: v.optional(text),
  search: v.optional(text),
})

export const uploadedMedia: v.GenericSchema<wire.UploadedMedia> = v.object({
  id,
  label: text,
  type: text,
  source: text,
  name: text,
  bytes: number,
  updated: number,
  expires: number,
  resources: v.array(resourceSchema),
  pending: texts,
  error: v.optional(apiError),
})

const mashSummary: v.GenericSchema<wire.MashSummary> = v.object({
  id,
  label: text,
  type: text,
  source: v.literal('mash'),
  revision: number,
  updated: number,
})

export const found = v.union([uploadedMedia, mashSummary])

export const uploadState: v.GenericSchema<wire.UploadState> = v.object({
  id,
  offset: number,
  media: v.optional(uploadedMedia),
})

export const encodeRequest: v.GenericSchema<wire.EncodeRequest> = v.object({
  mash: mashSchema,
  outputs: v.array(commandOutputSchema),
})

const encodeOutput: v.GenericSchema<wire.EncodeOutput> = v.object({
  outputType: commandOutputSchema.entries.outputType,
  format: v.unwrap(commandOutputSchema.entries.format),
  url: text,
  name: text,
  bytes: number,
  urls: texts,
  width: v.optional(number),
  height: v.optional(number),
  frames: v.optional(number),
  duration: v.optional(number),
})

export const encodeState: v.GenericSchema<wire.EncodeState> = v.object({
  id,
  status: v.picklist(['queued', 'running', 'done', 'failed', 'cancelled']),
  progress: number,
  secondsLeft: v.optional(number),
  outputs: v.array(encodeOutput),
  segments: v.optional(v.object({ rendered: number, cached: number, copied: number })),
  warnings: texts,
  error: v.optional(apiError),
})
