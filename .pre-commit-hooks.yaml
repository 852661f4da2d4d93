- id: medford-validate
  name: medford validate
  description: Checks .mfd files.
  entry: medford validate
  language: python
  files: (?i)\.mfd$
- id: medford-fmt
  name: medford fmt
  description: Tidies the layout of .mfd files and the case of their tags.
  entry: medford fmt
  language: python
  files: (?i)\.mfd$
