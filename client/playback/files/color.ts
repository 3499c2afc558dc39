const hdrTransfers = ['pq', 'hlg']

/**
 * How the export reads a video's pixels. It converts only the matrix and the range of SDR video, so the browser is
 * told that the rest is sRGB already. HDR keeps its tags, and the browser tone-maps it.
 */
export function exportedColorSpace(
  tags: VideoColorSpaceInit | undefined,
  lines: number,
): VideoColorSpaceInit {
  if (tags && hdrTransfers.includes(tags.transfer ?? '')) return tags
  return {
    matrix: tags?.matrix ?? (lines >= 720 ? 'bt709' : 'smpte170m'),
    fullRange: tags?.fullRange ?? false,
    primaries: 'bt709',
    transfer: 'iec61966-2-1',
  }
}
