# Each operand of a bitwise operator would go through fmod.
/^uint32_t scr_to_uint32\(double d\) \{$/a\
  if (fabs(d) < 0x1p63) return (uint32_t)(int64_t)d;
