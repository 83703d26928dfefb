# shoulderdb. Every key is optional, and the values shown are the defaults.
# Relative paths are relative to this file.
# A line with no space after its # is an example. To use it, delete the # and nothing else.

# The SCase tree. It may be a network share: give the folder where that is mounted, such as /mnt/lab/shoulder.
dataDir: data

# The spool, the index, the secret key and the logs. It holds patients' names: keep it on a local disk,
# and back it up. Without secret.key, filed series are not recognised when they come again.
stateDir: state

# The DICOM listener.
scp:
  aeTitle: SHOULDERDB
  # 127.0.0.1 is reachable from this machine only. For a PACS, use 0.0.0.0 and fill in `allow`.
  host: 127.0.0.1
  port: 11112
  # Who may send. With no rule, any sender on loopback may; the word `any` after the colon admits everyone.
  # A rule has an AE title, a host (address, range or name), or both.
  allow:
    #- { aeTitle: PACS, host: 192.0.2.0/24 }
  # Further AE titles that senders may call, each with a group (P, N) or a side (L, R, B).
  routes:
    #SHOULDERDB_N: { group: N }
  # Speak TLS only, with these PEM files. With `ca`, senders must show a certificate that it has signed.
  #tls: { cert: tls/cert.pem, key: tls/key.pem, ca: tls/hospital-ca.pem }
  # One more is told to try again later.
  maxAssociations: 128
  # After this much silence a sender is asked for a release, and aborted if it does not answer.
  idleSeconds: 600

# The archives that `echo`, `find` and `pull` ask. The first is the default.
peers:
  # A PACS needs these four lines. Each example below them adds to it.
  #pacs:
    #aeTitle: PACS
    #host: pacs.example.org
    #port: 104
    # Pass over patients whose number is from another issuer. None by default.
    #issuer: HOSPITAL
    # These two go together: a user, and the file that holds the password. Or passwordEnv, which names a variable.
    #user: lab
    #passwordFile: password.txt
    # The AE title that takes retrievals, where that is not aeTitle.
    #retrieveAeTitle: STORE
    # TLS is off by default. Write true, or any of these: the authority to trust, our client certificate,
    # and the name in the archive's certificate where that is not `host`.
    #tls: { ca: ca.pem, cert: cert.pem, key: key.pem, serverName: pacs.example.org }
    # With true, retrieve by C-GET, which needs no open port.
    #get: false
    # Or patient. Without it, whichever the archive accepts.
    #root: study
    # Of answers that declare none. Without it, UTF-8 and Latin-1 are told apart.
    #characterSet: ISO_IR 100
    # Also ask for all-digit IPPs padded with zeros to this width. None by default.
    #ippWidth: 10
    # Series retrieved at once.
    #parallel: 1
    # Between one retrieval and the next.
    #pauseSeconds: 0
    # Retrieve only then, by this machine's clock. Any time by default.
    #hours: 19:00-06:30
    # When the archive is away or busy. The wait doubles from 1 s, up to 5 min.
    #retries: 5
    # To connect, again for TLS, and again to be accepted.
    #connectSeconds: 20
    # Of silence during a query.
    #answerSeconds: 120
    # Without progress during a retrieval.
    #moveSeconds: 600
    # For images that come after the archive has said that it is done.
    #lateSeconds: 10

  # A DICOMweb archive has a url in place of aeTitle, host and port, and no retrieveAeTitle or root.
  #web:
    #url: https://pacs.example.org/dicom-web
    # The file that holds a bearer token, in place of a user. Or tokenEnv, which names a variable.
    #tokenFile: token.txt

intake:
  # The group of a study for which no one names one: P (pathologic) or N (normal).
  group: P
  # A pushed study is processed once its associations have ended and it has been quiet for this long.
  settleSeconds: 30
  # With `unsure`, only what is in doubt is held. With `always`, every series is held for a person.
  review: unsure
  # Shorter stacks are set aside.
  minSlices: 30
  # What is set aside is deleted after this many days. What is held never is.
  keepDays: 30
  # The originals of filed and discarded series, names and all, stay in stateDir this long for an undo. 0 deletes them at once.
  undoDays: 7
  # With less than this free on their disks, images are refused and filing waits.
  reserveMegabytes: 500

# Kernel names of your own scanners, by maker. They come before the built-in ones.
kernels:
  #GE: { sharp: [DETAIL], smooth: [CHEST] }

privacy:
  # Descriptions keep only known words. Add your own here, and never a name; `shoulderdb inspect` shows what is dropped.
  #keepWords: [Aequalis, Perform]

# The logs in stateDir/logs are rotated at this size, and this many are kept.
log:
  maxMegabytes: 10
  maxFiles: 10

# The page and its API. `shoulderdb status` gives the link.
web:
  # Any address but loopback needs `tls` or `proxy`.
  host: 127.0.0.1
  port: 8104
  # A certificate and its key, as PEM files.
  #tls: { cert: tls/cert.pem, key: tls/key.pem }
  # The address that browsers use, where a reverse proxy provides TLS.
  #proxy: https://shoulderdb.example.org
