import { InputError } from '../errors.ts'
import { check } from './check.ts'
import { checkLimit, defaultLimits, type Limits } from './limits.ts'
import { formatVersion, mashSchema } from './schema.ts'
import { containerOf, findMedia, parseSourceKey, sourceKey, sourceUses } from './sources.ts'
import type { Mash } from './types.ts'

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

/** Stops just past the limit, so a cyclic or very deep value cannot overflow the stack. */
function checkDepth(value: unknown, depth: number, limits: Limits): void {
  if (!isObject(value)) return
  checkLimit(limits, 'mashDepth', depth, "The mash's depth")
  for (const child of Object.values(value)) checkDepth(child, depth + 1, limits)
}

/** These come before the schema: they are quick, and a newer format may not fit it. */
function checkOutline({ version, tracks }: Record<string, unknown>, limits: Limits): void {
  if (typeof version === 'number' && version > formatVersion)
    throw new InputError(
      `version: this mash has format version ${version}, and this Media Masher reads up to version ${formatVersion}`,
      'unsupported_version',
    )
  if (!Array.isArray(tracks)) return
  checkLimit(limits, 'tracks', tracks.length, 'The number of tracks')
  let clips = 0
  for (const track of tracks) if (isObject(track) && Array.isArray(track.clips)) clips += track.clips.length
  checkLimit(limits, 'clips', clips, 'The number of clips')
}

function checkContainers(mash: Mash): void {
  mash.tracks?.forEach((track, trackIndex) =>
    track.clips?.forEach((clip, clipIndex) => {
      const container = containerOf(clip, track)
      const lacks =
        (container.type === 'shape' && !container.path && !container.mediaId && 'a shape needs a path') ||
        (container.type === 'image' && !sourceKey(container) && 'an image mask needs a src')
      if (lacks)
        throw new InputError(
          `tracks[${trackIndex}].clips[${clipIndex}].container: ${lacks} or a mediaId`,
          'invalid_mash',
        )
    }),
  )
}

/** Refuses a clip that names a shape which the mash's media lacks. */
export function checkShapes(mash: Mash): void {
  for (const { source, role, field } of sourceUses(mash)) {
    const { mediaId } = parseSourceKey(source)
    if (role === 'shape' && !findMedia(mash, mediaId)?.path)
      throw new InputError(`${field}: the mash's media has no shape "${mediaId}"`, 'missing_file')
  }
}

/**
 * Returns `input` itself, unknown fields and all, or throws an `InputError` that names the field.
 * Overlaps depend on the lengths of sources, so `settleMash` judges those.
 */
export function validateMash(input: unknown, limits: Limits = defaultLimits): Mash {
  if (isObject(input)) checkOutline(input, limits)
  checkDepth(input, 1, limits)
  check(mashSchema, input, 'The mash', 'invalid_mash')
  checkLimit(limits, 'side', input.width ?? 0, 'width')
  checkLimit(limits, 'side', input.height ?? 0, 'height')
  checkLimit(limits, 'fps', input.fps ?? 0, 'fps')
  checkContainers(input)
  return input
}
