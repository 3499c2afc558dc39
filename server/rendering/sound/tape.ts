import type { MediaFile } from '../../media/types.ts'

/** Frames of a file's sound at 48 kHz, counted from its start. */
export interface Span {
  file: MediaFile
  from: number
  to: number
}

/** Decoded sound. */
export interface Tape {
  /** Copies the frames from `from` on into `target`, interleaved. Where there are none, it is left as it is. */
  read(target: Float32Array, from: number): void | Promise<void>
  close(): Promise<void>
}

export function bytesOf({ buffer, byteOffset, byteLength }: Float32Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength)
}
