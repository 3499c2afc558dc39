/** What an absent field means. Lengths of text decoration are in ems. */
export const defaults = {
  mash: { label: '', type: 'video', source: 'mash', width: 1920, height: 1080, fps: 30, color: '#000000' },
  stillDuration: 3,
  content: { color: '#ffffff', trim: 0, speed: 1, fit: 'contain', gain: 1, fadeIn: 0, fadeOut: 0 },
  container: { x: 0.5, y: 0.5, width: 1, height: 1, rotation: 0, opacity: 1, radius: 0 },
  text: { text: '', size: 0.08, align: 'center', lineHeight: 1.2, weight: 400 },
  stroke: { color: '#000000', width: 0.05 },
  shadow: { color: '#000000b3', blur: 0.15, x: 0, y: 0.05 },
  background: { color: '#000000b3', padding: 0.3, radius: 0.15 },
  caption: { y: 0.87, width: 0.86, height: 0.2, size: 0.05 },
  transition: { type: 'crossfade', duration: 1 },
} as const
