# src/host/native/process.c has the real main.
s/^int main\(/int program_main(/

# The runtime would read the file in NODE_EXTRA_CA_CERTS at every start, though its TLS client does
# so anyway on first use.
/^  scr_tls_ca_install\(\);$/d

# Optimising for size would make a call of every read of a byte.
s/^static inline ([a-z_]+ sc_bytes_(index|get_u8))/static inline __attribute__((always_inline)) \1/
