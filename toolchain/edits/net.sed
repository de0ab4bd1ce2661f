# Edits to scriptc's sockets, which --wait uses.

# It would abort if it got no socket, as for an IPv6 address on a kernel without IPv6. Left to go on,
# its connect fails, and so only that try does.
/^static void scr_net_sock_dial_peer\(ScrNetSocket \*s\) \{$/,/^\}$/ s/^  if \(fd < 0\) \{$/  if (0) {/
