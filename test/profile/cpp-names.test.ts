import { expect, it } from 'vitest';
import { isWrittenAs } from '../../src/profile/cpp-names.js';

it.each([
  [
    'int k::dot<int>(std::vector<int, std::allocator<int> > const&)',
    ['dot', 'k::dot', 'dot<int>', 'k::dot< int >', 'dot(std::vector const &)', 'k::dot(const std::vector<int>&)'],
    ['dot(std::vector<int>&)', 'dot(const std::vector<long>&)', 'ot', 'k', 'dot<long>', 'vector', 'j::dot'],
  ],
  [
    'Grid::step(float*, long) const [clone .isra.0]',
    ['step', 'Grid::step(float *, long)', 'step(float*,long) const'],
    ['step(long)', 'long', 'const'],
  ],
  [
    '(anonymous namespace)::Box<float>::operator()(int)',
    ['operator()', 'Box::operator()', 'Box<float>::operator()(int)'],
    ['Box', 'operator<'],
  ],
  [
    'axpy(unsigned long, float const*, signed char*, unsigned int, __SVFloat32_t)',
    ['axpy(const size_t, const float *, int8_t *, unsigned, svfloat32_t)'],
    [
      'axpy(size_t, float *, int8_t *, unsigned, svfloat32_t)',
      'axpy(size_t, const float *, uint8_t *, unsigned, svfloat32_t)',
    ],
  ],
  [
    'count(std::__cxx11::basic_string<char, std::char_traits<char>, std::allocator<char> > const&, std::map<int, int, std::less<int>, std::allocator<std::pair<int const, int> > >&)',
    ['count(const std::string&, std::map<int, int>&)'],
    ['count(const std::string&)', 'count(const ', 'count<,std::less<'],
  ],
  ['bool operator< <int>(A<int>, A<int>)', ['operator<'], ['operator()']],
  ['name[abi:cxx11]()', ['name', 'name()', 'name(void)'], []],
])('knows %s as people write it', (demangled, right, wrong) => {
  expect([...right, ...wrong].filter((written) => isWrittenAs(demangled, written))).toEqual(right);
});
