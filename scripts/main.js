/** Runs a script's main function. A failure is its message and exit code 1, with no stack trace. */
module.exports = async function main(job) {
  try {
    await job();
  } catch (error) {
    console.error(error.message);
    process.exit(1);
  }
};
