/** The last word on `/rules set`, after a click on Confirm if the file can remove or ban. */
export async function confirmed(chat, interaction) {
  const reply = await interaction.reply();
  return reply.text.includes("Put them in force?") ? (await chat.click(reply.id, "Confirm")).reply() : reply;
}
