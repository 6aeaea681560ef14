cc = meson.get_compiler('c')
if not cc.compiles('typedef double pair __attribute__((vector_size(16))); pair twice(pair p) { return p + p; }')
  error('ellipcav needs GCC, Clang or clang-cl, for their vector extensions')
endif
# clang-cl takes Clang's own flags only behind a prefix.
flag = cc.get_argument_syntax() == 'msvc' ? '/clang:-@0@' : '-@0@'

numpy_headers = run_command(py, '-c', 'import numpy; print(numpy.get_include())', check: true)
numpy = ['I' + numpy_headers.stdout().strip(), 'DNPY_NO_DEPRECATED_API=NPY_1_22_API_VERSION']

checks = get_option('checked') ? 'True' : 'False'
cython = [
  meson.get_compiler('cython').cmd_array(), '-3', '--depfile',
  '-I', meson.project_source_root() / 'src',  # where cython_api.pxd is found
  '-X', 'cdivision=True,wraparound=False,auto_pickle=False',
  '-X', 'boundscheck=@0@,initializedcheck=@0@'.format(checks),
]
c_source = {}
foreach name, package : {
  'cpu': 'ellipcav._kernels', 'kernels': 'ellipcav._kernels', 'calls': 'ellipcav._calls',
  'minima': 'ellipcav._samples', 'loading': 'ellipcav._perturbation', 'cython_api': 'ellipcav',
}
  c_source += {name: custom_target(
    input: name + '.pyx', output: name + '.c', depfile: name + '.c.dep',
    command: [cython, '--module-name', package + '.' + name, '@INPUT@', '-o', '@OUTPUT@'],
  )}
endforeach

# module: [source, folder, compiler flags]. cpu.h tests for the same features at run time.
modules = {
  'cpu': ['cpu', 'ellipcav/_kernels', []],
  'scalar': ['kernels', 'ellipcav/_kernels', ['DLANES=1']],
  'baseline': ['kernels', 'ellipcav/_kernels', ['DLANES=2']],
  'calls': ['calls', 'ellipcav/_calls', numpy],
  'minima': ['minima', 'ellipcav/_samples', []],
  'loading': ['loading', 'ellipcav/_perturbation', ['DCYTHON_CCOMPLEX=0']],
  'cython_api': ['cython_api', 'ellipcav', []],
}
if host_machine.cpu_family() == 'x86_64'
  avx2 = ['mavx2', 'mfma']
  # halves.h needs C++'s operators, but not its library.
  as_cpp = ['xc++', 'fno-exceptions']
  has_cpp = add_languages('cpp', required: false, native: false)
  foreach name, set : {'avx2': [4, avx2], 'avx512': [8, ['mavx512f', 'mavx512dq'] + avx2]}
    lanes = has_cpp ? ['DLANES=@0@'.format(2 * set[0])] + as_cpp : ['DLANES=@0@'.format(set[0])]
    modules += {name: ['kernels', 'ellipcav/_kernels', lanes + set[1]]}
  endforeach
endif

# GCC copies a struct with a string instruction, whose start costs a tenth of a small call.
tuning = cc.get_supported_arguments('-mstringop-strategy=libcall', '-fno-plt')

foreach name, module : modules
  flags = tuning
  foreach each : module[2] + [
    'DCHECKED=@0@'.format(get_option('checked').to_int()),
    'D_USE_MATH_DEFINES',  # for M_PI on Windows
    'fno-math-errno', 'ffp-contract=fast',  # unlike -ffast-math, neither reorders arithmetic
    'DPyInit_kernels=PyInit_' + name,  # one translation of kernels.pyx serves under four names
  ]
    flags += flag.format(each)
  endforeach
  py.extension_module(
    name, c_source[module[0]],
    c_args: flags,
    dependencies: cc.find_library('m', required: false),
    install: true,
    subdir: module[1],
  )
endforeach
