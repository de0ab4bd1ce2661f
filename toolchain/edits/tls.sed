# Edits to scriptc's TLS client, which --wait https:// uses.

# A certificate must hold the IP address that was asked for. Given as the host name, an address would
# also be sent in SNI, which servers may refuse. So the callback that sees the certificate checks it.
s/^  char \*hostname; \/\* NULL for IP-literal peers.*/&\n  char address[INET6_ADDRSTRLEN];/
s/^  if \(inet_pton\(AF_INET, h, &a4\) != 1 && inet_pton\(AF_INET6, h, &a6\) != 1\) \{$/  snprintf(c->address, sizeof c->address, "%s", h);\n&/
s/^  if \(cli->hostname != NULL\) (\(void\)mbedtls_ssl_set_hostname\()/  \1/
/^  if \(\*flags & MBEDTLS_X509_BADCERT_EXPIRED\) t->vrfy_expired = true;$/i\
  if (depth == 0 && t->cli->hostname == NULL) {\
    uint32_t verdict;\
    mbedtls_x509_crt_verify(crt, crt, NULL, t->cli->address, &verdict, NULL, NULL);\
    *flags |= verdict & MBEDTLS_X509_BADCERT_CN_MISMATCH;\
  }

# src/wait finds the CA certificates, and gives the same ones to every connection. Parse them once,
# and pass over any of a kind that Mbed TLS lacks, where the runtime would exit.
s/^    int r = scr_tls_parse_crt\(&c->ca, ca, ca_len\);$/    int r = 0;\n    if (!scr_tls_system_roots_loaded) scr_tls_parse_crt(\&scr_tls_system_roots, ca, ca_len);\n    scr_tls_system_roots_loaded = true;/
s/ca_len > 0 \? &c->ca : scr_tls_system_ca\(\)/\&scr_tls_system_roots/

# Most failed handshakes would get one message. src/host/native/network.ts names each from its numbers.
s/^(    )(scr_tls_verify_msg\(t, msg, sizeof msg\)|snprintf\(msg, sizeof msg, "client TLS handshake failed"\));$/\1snprintf(msg, sizeof msg, "tls %x %x %x", -r, mbedtls_ssl_get_verify_result(\&t->ssl), t->ssl.MBEDTLS_PRIVATE(in_msg)[1]);/
