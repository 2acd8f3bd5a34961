package dev.graceful.code;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

import org.jspecify.annotations.Nullable;

import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.Label;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;
import org.springframework.asm.SpringAsmInfo;
import org.springframework.core.io.ClassPathResource;
import org.springframework.util.ClassUtils;
import org.springframework.util.ObjectUtils;

/**
 * Reads the instructions of a method that matter to its flow: jumps, calls, fields and
 * constants. Exception handlers are left out.
 */
final class MethodSteps extends MethodVisitor {

	private final List<Step> steps = new ArrayList<>();

	private final Map<Label, Integer> labels = new HashMap<>();

	private final Map<Step, List<Label>> targets = new IdentityHashMap<>();

	private final Map<Integer, Integer> lastLoads = new HashMap<>();

	private int line;

	private MethodSteps() {
		super(SpringAsmInfo.ASM_VERSION);
	}

	/**
	 * Read the method of a frame.
	 * @return its steps, or none if its class file cannot be had
	 */
	static List<Step> read(StackTraceElement frame, @Nullable ClassLoader classLoader) {
		List<MethodSteps> overloads = new ArrayList<>();
		String file = ClassUtils.convertClassNameToResourcePath(frame.getClassName()) + ClassUtils.CLASS_FILE_SUFFIX;
		try (InputStream bytes = new ClassPathResource(file, classLoader).getInputStream()) {
			new ClassReader(bytes).accept(new ClassVisitor(SpringAsmInfo.ASM_VERSION) {

				@Override
				public @Nullable MethodVisitor visitMethod(int access, String name, String descriptor,
						@Nullable String signature, String @Nullable [] exceptions) {
					if (!name.equals(frame.getMethodName())) {
						return null;
					}
					overloads.add(0, new MethodSteps());
					return overloads.get(0);
				}

			}, ClassReader.SKIP_FRAMES);
		}
		catch (IOException | RuntimeException ex) {
			return List.of();
		}
		return overloads.stream()
			.map((method) -> method.steps)
			.filter((steps) -> steps.stream().anyMatch((step) -> step.line == frame.getLineNumber()))
			.findFirst()
			.orElse(List.of());
	}

	private void add(int opcode, String name, long constant, boolean goesOn, Label... jumps) {
		Step step = new Step(this.line, opcode, name, constant,
				new ArrayList<>(goesOn ? List.of(this.steps.size() + 1) : List.of()));
		this.targets.put(step, List.of(jumps));
		this.steps.add(step);
	}

	@Override
	public void visitLineNumber(int line, Label start) {
		this.line = line;
	}

	@Override
	public void visitLabel(Label label) {
		this.labels.put(label, this.steps.size());
	}

	@Override
	public void visitInsn(int opcode) {
		add(opcode, "", 0, opcode != Opcodes.ATHROW && (opcode < Opcodes.IRETURN || opcode > Opcodes.RETURN));
	}

	@Override
	public void visitVarInsn(int opcode, int variable) {
		add(opcode, "", 0, true);
		this.lastLoads.put(this.steps.size() - 1, variable);
	}

	@Override
	public void visitLocalVariable(String name, String descriptor, @Nullable String signature, Label start, Label end,
			int index) {
		for (int i = this.labels.getOrDefault(start, 0); i < this.labels.getOrDefault(end, 0); i++) {
			Step step = this.steps.get(i);
			if (step.opcode == Opcodes.ALOAD && this.lastLoads.getOrDefault(i, -1) == index) {
				this.steps.set(i, new Step(step.line, step.opcode, name, 0, step.next));
			}
		}
	}

	@Override
	public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
		add(opcode, name, 0, true);
	}

	@Override
	public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
		add(opcode, name, 0, true);
	}

	@Override
	public void visitLdcInsn(Object value) {
		add(Opcodes.LDC, "", (value instanceof Number number) ? number.longValue() : 0, true);
	}

	@Override
	public void visitJumpInsn(int opcode, Label label) {
		add(opcode, "", 0, opcode != Opcodes.GOTO, label);
	}

	@Override
	public void visitTableSwitchInsn(int min, int max, Label otherwise, Label... cases) {
		add(Opcodes.TABLESWITCH, "", 0, false, ObjectUtils.addObjectToArray(cases, otherwise));
	}

	@Override
	public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] cases) {
		visitTableSwitchInsn(0, 0, otherwise, cases);
	}

	@Override
	public void visitEnd() {
		this.targets.forEach((step, jumps) -> jumps.stream().map(this.labels::get).forEach(step.next::add));
	}

	/**
	 * One instruction.
	 *
	 * @param line its line
	 * @param opcode what it does
	 * @param name the method, field or variable that it uses
	 * @param constant the number that it loads
	 * @param next the steps that can follow it
	 */
	record Step(int line, int opcode, String name, long constant, List<Integer> next) {

		boolean isCall() {
			return this.opcode >= Opcodes.INVOKEVIRTUAL && this.opcode <= Opcodes.INVOKEINTERFACE;
		}

	}

}
