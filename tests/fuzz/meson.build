programs = {}

fuzz_targets = static_library('fuzz-targets',
  files(
    'documents.c', 'lines.c', 'loaded.c', 'queries.c', 'replies.c', 'rules.c', 'settings.c',
    'snapshots.c', 'targets.c', 'turtle.c', 'turtle_readers.c'),
  files(
    '../../app/cli/advice.c', '../../app/cli/app.c', '../../app/cli/console.c',
    '../../app/cli/interrupt.c', '../../app/cli/options.c', '../../app/cli/output.c',
    '../../app/cli/serve_options.c', '../../app/common/duration.c', '../../app/common/memory.c',
    '../../app/common/usage.c', '../../app/serve/settings.c', '../../app/serve/values.c'),
  dependencies: internal_dependency)

replay = executable('replay', 'replay.c', link_with: fuzz_targets,
  dependencies: internal_dependency)
test('replay', python, args: files('test_replay.py'), depends: replay,
  suite: 'fuzz', env: test_environment, timeout: 600)

# Only scripts/fuzz builds this one, with clang.
executable('fuzzer', 'fuzzer.c', link_with: fuzz_targets, link_args: '-fsanitize=fuzzer',
  dependencies: internal_dependency, build_by_default: false)
