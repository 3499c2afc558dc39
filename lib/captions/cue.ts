/** A caption: plain text, and the seconds between which it shows. */
export interface Cue {
  start: number
  end: number
  text: string
}

export type CaptionFormat = 'srt' | 'vtt'
