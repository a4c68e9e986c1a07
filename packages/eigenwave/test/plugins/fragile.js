// Returns its parameter, but tries to end the process at 3 and never returns at 5.
export default {
  name: "fragile",
  kinds: [{ name: "echo", fields: (field) => ({ of: field.number() }) }],
  solvers: [
    {
      id: "fragile/echo",
      kinds: ["echo"],
      solve({ of }) {
        console.log("chatter");
        if (of === 3) process.exit(7);
        while (of === 5);
        return { values: [{ value: of, error: 0 }] };
      },
    },
  ],
};
