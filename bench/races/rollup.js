const { hostRace } = require('../hostRace');

module.exports = hostRace('rollup', { rounds: 5 });
