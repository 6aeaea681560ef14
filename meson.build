project(
  'ellipcav', 'c', 'cython',
  version: run_command(['tools/print_version.py'], check: true).stdout().strip(),
  meson_version: '>=1.3',
  default_options: ['buildtype=release'],
)

py = import('python').find_installation(pure: false)

# Python never writes its caches here, because the package cannot be imported from the source tree.
install_subdir('src/ellipcav', install_dir: py.get_install_dir())
subdir('src/_mathieu')
