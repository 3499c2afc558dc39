// Made by ffmpeg/tools/generate-filters.mjs. Do not edit.
import type { Value } from '../options.ts'

type Some<Key extends string, Type> = { readonly [K in Key]?: Type }

/** The named options of the filters that are typed. */
// prettier-ignore
export interface KnownFilterOptions {
  adelay: Some<'delays' | 'enable', Value> & Some<'all', boolean | 0 | 1>
  afade: Some<'type' | 't', 'in' | 'out' | number> & Some<'start_sample' | 'ss' | 'nb_samples' | 'ns' | 'start_time' | 'st' | 'duration' | 'd' | 'enable', Value> & Some<'curve' | 'c', 'nofade' | 'tri' | 'qsin' | 'esin' | 'hsin' | 'log' | 'ipar' | 'qua' | 'cub' | 'squ' | 'cbr' | 'par' | 'exp' | 'iqsin' | 'ihsin' | 'dese' | 'desi' | 'losi' | 'sinc' | 'isinc' | number>
  aformat: Some<'sample_fmts' | 'f' | 'sample_rates' | 'r' | 'channel_layouts' | 'cl', Value>
  alimiter: Some<'level_in' | 'level_out' | 'limit' | 'attack' | 'release' | 'asc_level' | 'enable', Value> & Some<'asc' | 'level' | 'latency', boolean | 0 | 1>
  aloop: Some<'loop' | 'size' | 'start', Value>
  alphaextract: Record<string, never>
  alphamerge: Some<'eof_action', 'repeat' | 'endall' | 'pass' | number> & Some<'shortest' | 'repeatlast', boolean | 0 | 1> & Some<'enable', Value>
  amix: Some<'inputs' | 'dropout_transition' | 'weights', Value> & Some<'duration', 'longest' | 'shortest' | 'first' | number> & Some<'normalize', boolean | 0 | 1>
  anullsrc: Some<'channel_layout' | 'cl' | 'sample_rate' | 'r' | 'nb_samples' | 'n' | 'duration' | 'd', Value>
  apad: Some<'packet_size' | 'pad_len' | 'whole_len' | 'pad_dur' | 'whole_dur' | 'enable', Value>
  aresample: Some<'sample_rate' | 'ich' | 'in_channel_count' | 'och' | 'out_channel_count' | 'uch' | 'used_channel_count' | 'isr' | 'in_sample_rate' | 'osr' | 'out_sample_rate' | 'isf' | 'in_sample_fmt' | 'osf' | 'out_sample_fmt' | 'tsf' | 'internal_sample_fmt' | 'icl' | 'in_channel_layout' | 'ocl' | 'out_channel_layout' | 'ichl' | 'in_chlayout' | 'ochl' | 'out_chlayout' | 'clev' | 'center_mix_level' | 'slev' | 'surround_mix_level' | 'lfe_mix_level' | 'rmvol' | 'rematrix_volume' | 'rematrix_maxval' | 'flags' | 'swr_flags' | 'dither_scale' | 'filter_size' | 'phase_shift' | 'cutoff' | 'resample_cutoff' | 'precision' | 'min_comp' | 'min_hard_comp' | 'comp_duration' | 'max_soft_comp' | 'async' | 'first_pts' | 'kaiser_beta' | 'output_sample_bits', Value> & Some<'dither_method', 'rectangular' | 'triangular' | 'triangular_hp' | 'lipshitz' | 'shibata' | 'low_shibata' | 'high_shibata' | 'f_weighted' | 'modified_e_weighted' | 'improved_e_weighted' | number> & Some<'linear_interp' | 'exact_rational' | 'cheby', boolean | 0 | 1> & Some<'resampler', 'swr' | 'soxr' | number> & Some<'matrix_encoding', 'none' | 'dolby' | 'dplii' | number> & Some<'filter_type', 'cubic' | 'blackman_nuttall' | 'kaiser' | number>
  asetnsamples: Some<'nb_out_samples' | 'n', Value> & Some<'pad' | 'p', boolean | 0 | 1>
  asetpts: Some<'expr', Value>
  atempo: Some<'tempo', Value>
  atrim: Some<'start' | 'starti' | 'end' | 'endi' | 'start_pts' | 'end_pts' | 'duration' | 'durationi' | 'start_sample' | 'end_sample', Value>
  blackdetect: Some<'d' | 'black_min_duration' | 'picture_black_ratio_th' | 'pic_th' | 'pixel_black_th' | 'pix_th', Value>
  blend: Some<'c0_mode' | 'c1_mode' | 'c2_mode' | 'c3_mode' | 'all_mode', 'addition' | 'addition128' | 'grainmerge' | 'and' | 'average' | 'burn' | 'darken' | 'difference' | 'difference128' | 'grainextract' | 'divide' | 'dodge' | 'exclusion' | 'extremity' | 'freeze' | 'glow' | 'hardlight' | 'hardmix' | 'heat' | 'lighten' | 'linearlight' | 'multiply' | 'multiply128' | 'negation' | 'normal' | 'or' | 'overlay' | 'phoenix' | 'pinlight' | 'reflect' | 'screen' | 'softlight' | 'subtract' | 'vividlight' | 'xor' | 'softdifference' | 'geometric' | 'harmonic' | 'bleach' | 'stain' | 'interpolate' | 'hardoverlay' | number> & Some<'c0_expr' | 'c1_expr' | 'c2_expr' | 'c3_expr' | 'all_expr' | 'c0_opacity' | 'c1_opacity' | 'c2_opacity' | 'c3_opacity' | 'all_opacity' | 'enable', Value> & Some<'eof_action', 'repeat' | 'endall' | 'pass' | number> & Some<'shortest' | 'repeatlast', boolean | 0 | 1>
  boxblur: Some<'luma_radius' | 'lr' | 'luma_power' | 'lp' | 'chroma_radius' | 'cr' | 'chroma_power' | 'cp' | 'alpha_radius' | 'ar' | 'alpha_power' | 'ap' | 'enable', Value>
  bwdif: Some<'mode', 'send_frame' | 'send_field' | number> & Some<'parity', 'tff' | 'bff' | 'auto' | number> & Some<'deint', 'all' | 'interlaced' | number> & Some<'enable', Value>
  chromakey: Some<'color' | 'similarity' | 'blend' | 'enable', Value> & Some<'yuv', boolean | 0 | 1>
  color: Some<'color' | 'c' | 'size' | 's' | 'rate' | 'r' | 'duration' | 'd' | 'sar', Value>
  colorchannelmixer: Some<'rr' | 'rg' | 'rb' | 'ra' | 'gr' | 'gg' | 'gb' | 'ga' | 'br' | 'bg' | 'bb' | 'ba' | 'ar' | 'ag' | 'ab' | 'aa' | 'pa' | 'enable', Value> & Some<'pc', 'none' | 'lum' | 'max' | 'avg' | 'sum' | 'nrm' | 'pwr' | number>
  colorkey: Some<'color' | 'similarity' | 'blend' | 'enable', Value>
  colormatrix: Some<'src' | 'dst', 'bt709' | 'fcc' | 'bt601' | 'bt470' | 'bt470bg' | 'smpte170m' | 'smpte240m' | 'bt2020' | number> & Some<'enable', Value>
  concat: Some<'n' | 'v' | 'a', Value> & Some<'unsafe', boolean | 0 | 1>
  convolution: Some<'0m' | '1m' | '2m' | '3m' | '0rdiv' | '1rdiv' | '2rdiv' | '3rdiv' | '0bias' | '1bias' | '2bias' | '3bias' | 'enable', Value> & Some<'0mode' | '1mode' | '2mode' | '3mode', 'square' | 'row' | 'column' | number>
  crop: Some<'out_w' | 'w' | 'out_h' | 'h' | 'x' | 'y', Value> & Some<'keep_aspect' | 'exact', boolean | 0 | 1>
  drawbox: Some<'x' | 'y' | 'width' | 'w' | 'height' | 'h' | 'color' | 'c' | 'thickness' | 't' | 'box_source' | 'enable', Value> & Some<'replace', boolean | 0 | 1>
  ebur128: Some<'video' | 'metadata' | 'dualmono', boolean | 0 | 1> & Some<'size' | 'meter' | 'peak' | 'panlaw' | 'target', Value> & Some<'framelog', 'info' | 'verbose' | number> & Some<'gauge', 'momentary' | 'm' | 'shortterm' | 's' | number> & Some<'scale', 'absolute' | 'LUFS' | 'relative' | 'LU' | number>
  fade: Some<'type' | 't', 'in' | 'out' | number> & Some<'start_frame' | 's' | 'nb_frames' | 'n' | 'start_time' | 'st' | 'duration' | 'd' | 'color' | 'c' | 'enable', Value> & Some<'alpha', boolean | 0 | 1>
  fillborders: Some<'left' | 'right' | 'top' | 'bottom' | 'color' | 'enable', Value> & Some<'mode', 'smear' | 'mirror' | 'fixed' | 'reflect' | 'wrap' | 'fade' | 'margins' | number>
  format: Some<'pix_fmts', Value>
  fps: Some<'fps' | 'start_time', Value> & Some<'round', 'zero' | 'inf' | 'down' | 'up' | 'near' | number> & Some<'eof_action', 'round' | 'pass' | number>
  gblur: Some<'sigma' | 'steps' | 'planes' | 'sigmaV' | 'enable', Value>
  geq: Some<'lum_expr' | 'lum' | 'cb_expr' | 'cb' | 'cr_expr' | 'cr' | 'alpha_expr' | 'a' | 'red_expr' | 'r' | 'green_expr' | 'g' | 'blue_expr' | 'b' | 'enable', Value> & Some<'interpolation' | 'i', 'nearest' | 'n' | 'bilinear' | 'b' | number>
  hflip: Some<'enable', Value>
  loop: Some<'loop' | 'size' | 'start', Value>
  loudnorm: Some<'I' | 'i' | 'LRA' | 'lra' | 'TP' | 'tp' | 'measured_I' | 'measured_i' | 'measured_LRA' | 'measured_lra' | 'measured_TP' | 'measured_tp' | 'measured_thresh' | 'offset', Value> & Some<'linear' | 'dual_mono', boolean | 0 | 1> & Some<'print_format', 'none' | 'json' | 'summary' | number>
  lut: Some<'c0' | 'c1' | 'c2' | 'c3' | 'y' | 'u' | 'v' | 'r' | 'g' | 'b' | 'a' | 'enable', Value>
  lut3d: Some<'file' | 'enable', Value> & Some<'clut', 'first' | 'all' | number> & Some<'interp', 'nearest' | 'trilinear' | 'tetrahedral' | 'pyramid' | 'prism' | number>
  lutrgb: Some<'c0' | 'c1' | 'c2' | 'c3' | 'y' | 'u' | 'v' | 'r' | 'g' | 'b' | 'a' | 'enable', Value>
  lutyuv: Some<'c0' | 'c1' | 'c2' | 'c3' | 'y' | 'u' | 'v' | 'r' | 'g' | 'b' | 'a' | 'enable', Value>
  overlay: Some<'x' | 'y' | 'enable', Value> & Some<'eof_action', 'repeat' | 'endall' | 'pass' | number> & Some<'eval', 'init' | 'frame' | number> & Some<'shortest' | 'repeatlast', boolean | 0 | 1> & Some<'format', 'yuv420' | 'yuv420p10' | 'yuv422' | 'yuv422p10' | 'yuv444' | 'rgb' | 'gbrp' | 'auto' | number> & Some<'alpha', 'straight' | 'premultiplied' | number>
  pad: Some<'width' | 'w' | 'height' | 'h' | 'x' | 'y' | 'color' | 'aspect', Value> & Some<'eval', 'init' | 'frame' | number>
  palettegen: Some<'max_colors' | 'transparency_color', Value> & Some<'reserve_transparent' | 'use_alpha', boolean | 0 | 1> & Some<'stats_mode', 'full' | 'diff' | 'single' | number>
  paletteuse: Some<'dither', 'bayer' | 'heckbert' | 'floyd_steinberg' | 'sierra2' | 'sierra2_4a' | number> & Some<'bayer_scale' | 'alpha_threshold' | 'debug_kdtree', Value> & Some<'diff_mode', 'rectangle' | number> & Some<'new' | 'use_alpha' | 'mean_err' | 'debug_accuracy', boolean | 0 | 1> & Some<'color_search', 'nns_iterative' | 'nns_recursive' | 'bruteforce' | number>
  pan: Some<'args', Value>
  perspective: Some<'x0' | 'y0' | 'x1' | 'y1' | 'x2' | 'y2' | 'x3' | 'y3' | 'enable', Value> & Some<'interpolation', 'linear' | 'cubic' | number> & Some<'sense', 'source' | 'destination' | number> & Some<'eval', 'init' | 'frame' | number>
  premultiply: Some<'planes' | 'enable', Value> & Some<'inplace', boolean | 0 | 1>
  rotate: Some<'angle' | 'a' | 'out_w' | 'ow' | 'out_h' | 'oh' | 'fillcolor' | 'c' | 'enable', Value> & Some<'bilinear', boolean | 0 | 1>
  scale: Some<'w' | 'width' | 'h' | 'height' | 'flags' | 'in_color_matrix' | 'out_color_matrix' | 'in_v_chr_pos' | 'in_h_chr_pos' | 'out_v_chr_pos' | 'out_h_chr_pos' | 'force_divisible_by' | 'param0' | 'param1' | 'sws_flags' | 'srcw' | 'srch' | 'dstw' | 'dsth' | 'src_format' | 'dst_format' | 'src_v_chr_pos' | 'src_h_chr_pos' | 'dst_v_chr_pos' | 'dst_h_chr_pos' | 's' | 'size', Value> & Some<'interl' | 'src_range' | 'dst_range' | 'gamma', boolean | 0 | 1> & Some<'in_range' | 'out_range', 'auto' | 'unknown' | 'full' | 'limited' | 'jpeg' | 'mpeg' | 'tv' | 'pc' | number> & Some<'force_original_aspect_ratio', 'disable' | 'decrease' | 'increase' | number> & Some<'eval', 'init' | 'frame' | number> & Some<'sws_dither', 'auto' | 'bayer' | 'ed' | 'a_dither' | 'x_dither' | number> & Some<'alphablend', 'none' | 'uniform_color' | 'checkerboard' | number> & Some<'threads', 'auto' | number>
  select: Some<'expr' | 'e' | 'outputs' | 'n', Value>
  sendcmd: Some<'commands' | 'c' | 'filename' | 'f', Value>
  setparams: Some<'field_mode', 'auto' | 'bff' | 'tff' | 'prog' | number> & Some<'range', 'auto' | 'unspecified' | 'unknown' | 'limited' | 'tv' | 'mpeg' | 'full' | 'pc' | 'jpeg' | number> & Some<'color_primaries', 'auto' | 'bt709' | 'unknown' | 'bt470m' | 'bt470bg' | 'smpte170m' | 'smpte240m' | 'film' | 'bt2020' | 'smpte428' | 'smpte431' | 'smpte432' | 'jedec-p22' | 'ebu3213' | number> & Some<'color_trc', 'auto' | 'bt709' | 'unknown' | 'bt470m' | 'bt470bg' | 'smpte170m' | 'smpte240m' | 'linear' | 'log100' | 'log316' | 'iec61966-2-4' | 'bt1361e' | 'iec61966-2-1' | 'bt2020-10' | 'bt2020-12' | 'smpte2084' | 'smpte428' | 'arib-std-b67' | number> & Some<'colorspace', 'auto' | 'gbr' | 'bt709' | 'unknown' | 'fcc' | 'bt470bg' | 'smpte170m' | 'smpte240m' | 'ycgco' | 'bt2020nc' | 'bt2020c' | 'smpte2085' | 'chroma-derived-nc' | 'chroma-derived-c' | 'ictcp' | number>
  setpts: Some<'expr', Value>
  setsar: Some<'sar' | 'ratio' | 'r' | 'max', Value>
  settb: Some<'expr' | 'tb', Value>
  showwavespic: Some<'size' | 's' | 'colors', Value> & Some<'split_channels', boolean | 0 | 1> & Some<'scale', 'lin' | 'log' | 'sqrt' | 'cbrt' | number> & Some<'draw', 'scale' | 'full' | number> & Some<'filter', 'average' | 'peak' | number>
  sidedata: Some<'mode', 'select' | 'delete' | number> & Some<'type', 'PANSCAN' | 'A53_CC' | 'STEREO3D' | 'MATRIXENCODING' | 'DOWNMIX_INFO' | 'REPLAYGAIN' | 'DISPLAYMATRIX' | 'AFD' | 'MOTION_VECTORS' | 'SKIP_SAMPLES' | 'AUDIO_SERVICE_TYPE' | 'MASTERING_DISPLAY_METADATA' | 'GOP_TIMECODE' | 'SPHERICAL' | 'CONTENT_LIGHT_LEVEL' | 'ICC_PROFILE' | 'S12M_TIMECOD' | 'DYNAMIC_HDR_PLUS' | 'REGIONS_OF_INTEREST' | 'DETECTION_BOUNDING_BOXES' | 'SEI_UNREGISTERED' | number> & Some<'enable', Value>
  tile: Some<'layout' | 'nb_frames' | 'margin' | 'padding' | 'color' | 'overlap' | 'init_padding', Value>
  tonemap: Some<'tonemap', 'none' | 'linear' | 'gamma' | 'clip' | 'reinhard' | 'hable' | 'mobius' | number> & Some<'param' | 'desat' | 'peak', Value>
  tpad: Some<'start' | 'stop' | 'start_duration' | 'stop_duration' | 'color', Value> & Some<'start_mode' | 'stop_mode', 'add' | 'clone' | number>
  transpose: Some<'dir', 'cclock_flip' | 'clock' | 'cclock' | 'clock_flip' | number> & Some<'passthrough', 'none' | 'portrait' | 'landscape' | number>
  trim: Some<'start' | 'starti' | 'end' | 'endi' | 'start_pts' | 'end_pts' | 'duration' | 'durationi' | 'start_frame' | 'end_frame', Value>
  unpremultiply: Some<'planes' | 'enable', Value> & Some<'inplace', boolean | 0 | 1>
  vflip: Some<'enable', Value>
  volume: Some<'volume' | 'replaygain_preamp' | 'enable', Value> & Some<'precision', 'fixed' | 'float' | 'double' | number> & Some<'eval', 'once' | 'frame' | number> & Some<'replaygain', 'drop' | 'ignore' | 'track' | 'album' | number> & Some<'replaygain_noclip', boolean | 0 | 1>
  xfade: Some<'transition', 'custom' | 'fade' | 'wipeleft' | 'wiperight' | 'wipeup' | 'wipedown' | 'slideleft' | 'slideright' | 'slideup' | 'slidedown' | 'circlecrop' | 'rectcrop' | 'distance' | 'fadeblack' | 'fadewhite' | 'radial' | 'smoothleft' | 'smoothright' | 'smoothup' | 'smoothdown' | 'circleopen' | 'circleclose' | 'vertopen' | 'vertclose' | 'horzopen' | 'horzclose' | 'dissolve' | 'pixelize' | 'diagtl' | 'diagtr' | 'diagbl' | 'diagbr' | 'hlslice' | 'hrslice' | 'vuslice' | 'vdslice' | 'hblur' | 'fadegrays' | 'wipetl' | 'wipetr' | 'wipebl' | 'wipebr' | 'squeezeh' | 'squeezev' | 'zoomin' | 'fadefast' | 'fadeslow' | number> & Some<'duration' | 'offset' | 'expr', Value>
  yadif: Some<'mode', 'send_frame' | 'send_field' | 'send_frame_nospatial' | 'send_field_nospatial' | number> & Some<'parity', 'tff' | 'bff' | 'auto' | number> & Some<'deint', 'all' | 'interlaced' | number> & Some<'enable', Value>
  zscale: Some<'w' | 'width' | 'h' | 'height' | 'size' | 's' | 'npl' | 'param_a' | 'param_b', Value> & Some<'dither' | 'd', 'none' | 'ordered' | 'random' | 'error_diffusion' | number> & Some<'filter' | 'f', 'point' | 'bilinear' | 'bicubic' | 'spline16' | 'spline36' | 'lanczos' | number> & Some<'out_range' | 'range' | 'r' | 'in_range' | 'rangein' | 'rin', 'input' | 'limited' | 'full' | 'unknown' | 'tv' | 'pc' | number> & Some<'primaries' | 'p' | 'primariesin' | 'pin', 'input' | '709' | 'unspecified' | '170m' | '240m' | '2020' | 'unknown' | 'bt709' | 'bt470m' | 'bt470bg' | 'smpte170m' | 'smpte240m' | 'film' | 'bt2020' | 'smpte428' | 'smpte431' | 'smpte432' | 'jedec-p22' | 'ebu3213' | number> & Some<'transfer' | 't' | 'transferin' | 'tin', 'input' | '709' | 'unspecified' | '601' | 'linear' | '2020_10' | '2020_12' | 'unknown' | 'bt470m' | 'bt470bg' | 'smpte170m' | 'bt709' | 'log100' | 'log316' | 'bt2020-10' | 'bt2020-12' | 'smpte2084' | 'iec61966-2-4' | 'iec61966-2-1' | 'arib-std-b67' | number> & Some<'matrix' | 'm' | 'matrixin' | 'min', 'input' | '709' | 'unspecified' | '470bg' | '170m' | '2020_ncl' | '2020_cl' | 'unknown' | 'gbr' | 'bt709' | 'fcc' | 'bt470bg' | 'smpte170m' | 'smpte2400m' | 'ycgco' | 'bt2020nc' | 'bt2020c' | 'chroma-derived-nc' | 'chroma-derived-c' | 'ictcp' | number> & Some<'chromal' | 'c' | 'chromalin' | 'cin', 'input' | 'left' | 'center' | 'topleft' | 'top' | 'bottomleft' | 'bottom' | number> & Some<'agamma', boolean | 0 | 1>
}
