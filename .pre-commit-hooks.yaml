# Files hold facts for one another, so it audits whole folders, and not just what changed.
- id: shuffleguard
  name: Spark shuffle storage
  entry: src/hooks/audit
  language: script
  args: [.]
  pass_filenames: false
  files: \.(ya?ml|json|conf|properties|sh|bash)$
