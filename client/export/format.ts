/** Such as 0:07 or 1:02:03. Anything above zero shows as at least a second. */
export function clock(seconds: number): string {
  const whole = Math.max(seconds > 0 ? 1 : 0, Math.round(seconds))
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60]
  const two = (value: number): string => String(value).padStart(2, '0')
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`
}

export function byteSize(bytes: number): string {
  const [unit, size] = bytes >= 1e9 ? ['gigabyte', 1e9] : bytes >= 1e6 ? ['megabyte', 1e6] : ['kilobyte', 1e3]
  const maximumFractionDigits = bytes / size < 10 ? 1 : 0
  return Math.max(0.1, bytes / size).toLocaleString(undefined, { style: 'unit', unit, maximumFractionDigits })
}
