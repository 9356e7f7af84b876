# The defaults of `catchage run`. Flags on its command line override them.
cores: all
scheduler: greedy         # the jobs are alike, so a solver would only cost time
rerun-incomplete: true
nolock: true              # catchage holds a lock of its own, which a killed run does not leave behind
