/** A file made from an upload. With a `request` that leads to it, it is one of the media object's resources. */
export interface Derived {
  type: 'thumbnail' | 'filmstrip' | 'waveform' | 'proxy'
  /** Its extension. */
  source: string
  path: string
  mimeType: string
  decoded: Record<string, unknown>
}

export interface DeriveOptions {
  signal?: AbortSignal
  /** From 0 to 1. */
  onProgress?: (share: number) => void
}
