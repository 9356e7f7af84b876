# The defaults of `catchage run`. Flags on its command line override them.
cores: all
scheduler: greedy         # the jobs are alike, so a solver would only cost time
force-use-threads: true   # each rule hands its job to a worker process, and only waits
rerun-incomplete: true
rerun-triggers: [mtime]   # any other change shows in the names of the files
keep-going: true          # so that all years list their faults, and one stock's do not stop the others
nolock: true              # catchage holds a lock of its own, which a killed run does not leave behind
