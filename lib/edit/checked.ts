import { InputError } from '../errors.ts'
import type { Clip, Track } from '../mash/types.ts'
import { validateMash } from '../mash/validate.ts'

/** Returns the track, or throws an `InputError` that names the wrong field within it. */
export function checkedTrack<Given extends Track>(track: Given): Given {
  try {
    validateMash({ tracks: [track] })
    return track
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw new InputError(error.message.replace(/^tracks\[0]\.(clips\[0]\.)?/, ''), error.code)
  }
}

export function checkedClip<Given extends Clip>(clip: Given, { captions }: Track = {}): Given {
  checkedTrack({ captions, clips: [clip] })
  return clip
}
