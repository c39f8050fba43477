const { configs } = require('@eslint/js');

module.exports = [
  configs.recommended,
  // tsc knows each file's globals.
  { rules: { 'no-undef': 'off', eqeqeq: 'error', 'prefer-const': 'error', 'no-shadow': 'error' } },
];
