# Edits to the C that scriptc emits.

# src/host/native/process.c has the real main.
s/^int main\(/int program_main(/

# The runtime would read the file in NODE_EXTRA_CA_CERTS at every start, though its TLS client does
# so anyway on first use.
/^  scr_tls_ca_install\(\);$/d

# Optimised for speed throughout, the binary would pass 2.5 MB. So only the functions that run for
# each byte or placeholder are, with the helpers that they lean on.
/^static .*[ *]sc_f__[A-Za-z0-9_]+_(Memo_replay|Input_(at|matches)|Output_write|Cursor_(peek|sees|readName)|Builder_(addByte|reserve)|Envsubst_[A-Za-z]+|findEither|endOfWord|endAtCloser|hashOf|holds|byteAt|characterLength|codePointAt|is(Name[A-Za-z]+|Letter|Upper|Digit|Blank|Space|OneOf))\(.*\{/ {
  s/^static /static __attribute__((hot, optimize("O2"))) /
}
/^static inline [a-z_]+ sc_bytes_(index|get_u8)[a-z0-9_]*\(/ {
  s/^static inline /&__attribute__((always_inline)) /
}
/^static .*[ *]sc_(retain|release)__x25_m[0-9]+_(Output|Input)\(.*\{/ {
  s/^static /static inline __attribute__((hot, optimize("O2"))) /
}
