- name: left
  range: ^1.2.0
  versions: [1.2.0, 1.10.1]
- name: middle
  range: ~2.0.0
  versions: [2.0.3, 3.0.0]
- name: right
  range: ^4.0.0
  versions: [3.9.9]
